import { describe, expect, test } from "vitest";
import { pciBridge, pciBridgeCore, pciBusArbiter } from "../../rtl/pci/index.ts";
import { checkCrossings, defineModule, DesignError, instance, simulate } from "../../sim/index.ts";
import { wishboneMaster, wishboneMemory, wishboneMonitor } from "../models/index.ts";
import { at, header, onBridge, pImage, reg, roles, slot, slots, wImage, words, wordsAt } from "./fixtures/rig.ts";

test.each([
  [{ role: "master" }, 'the role of a PCI bridge must be "host" or "guest", but is "master"'],
  [{ fifoDepth: 4 }, "wbWrite FIFO must be a power of two from 8 to 4096, but is 4"],
  [{ fifoDepth: { pciRead: 24 } }, "pciRead FIFO must be a power of two"],
  [{ fifoDepth: { read: 8 } }, 'fifoDepth has no "read"'],
  [{ depth: 8 }, 'a PCI bridge has no "depth"'],
  [{ pciImages: [] }, "the number of pciImages must be a whole number from 1 to 5"],
  [{ pciImages: [{}, { size: 5000 }] }, "the size of PCI image 2 must be a power of two from 4096"],
  [{ pciDecodedBits: 8 }, "with 8 decoded bits, the size of PCI image 1 must be a power of two from 16777216"],
  [{ pciImages: [{ space: "rom" }] }, 'the space of image 1 of a PCI bridge must be "memory" or "io"'],
  [{ pciImage0: {} }, "pciImage0 needs a host with readOnlyImage: false"],
  [{ wbImages: 6 }, "wbImages must be a whole number from 1 to 5"],
  [{ wbDecodedBits: 21 }, "wbDecodedBits must be"],
  [{ configurationBase: 0x1800 }, "multiple of 0x1000, but is 0x1800"],
  [{ wbRetryLimit: 0 }, "wbRetryLimit must be"],
  [{ vendorId: 0xffff }, "vendorId must be"],
  [{ pci66: 1 }, "pci66 of a PCI bridge must be true or false"],
  [{ enables: "on" }, 'enables of a PCI bridge must be "low" or "high"'],
])("%j is refused", (options, message) => {
  expect(() => pciBridgeCore(options)).toThrow(DesignError);
  expect(() => pciBridgeCore(options)).toThrow(message);
});

test("a bridge with pads has no enables to choose", () =>
  expect(() => pciBridge({ enables: "low" })).toThrow('no "enables"'));

test.each(roles)("the clock crossings of a %s are safe", (role) => {
  const inputs = role === "host" ? { pci_intan: "async" } : { wb_int_i: "async" };
  expect(checkCrossings(slots[role], { inputs }).findings).toEqual([]);
});

const lean = slot({
  readOnlyImage: false,
  pciImage0: { size: 2 ** 24 },
  pciImages: [{ size: 2 ** 24 }],
  pciDecodedBits: 8,
  wbDecodedBits: 4,
  translation: false,
  lowAddressBits: "ignored",
  vendorId: 0x1895,
  deviceId: 0xbeef,
  revisionId: 7,
  pci66: true,
});

test(
  "a lean host: image 0 bridges, with few decoded bits, no translation and word addresses",
  onBridge(
    "host",
    async (rig) => {
      const { owner, master, cpu, memory, set, mastered } = rig;
      expect(await Promise.all([0, 4, 8].map(owner.read))).toEqual([0xbeef_1895, 0x02a0_0000, 0x0600_0007]);
      const ones = [pImage(0), pImage(2), wImage(1), wImage(3)].flatMap(({ am, ta, ctrl }) => [am, ta, ctrl]);
      await set(...ones.map((offset) => [offset, 0xffff_ffff]));
      expect(await Promise.all(ones.map(owner.read))).toEqual([0xff00_0000, 0, 2, 0, 0, 0, 0xf000_0000, 0, 3, 0, 0, 0]);
      await set(
        [reg.command, 7],
        [0x10, 0x7100_0000],
        [wImage(1).ba, at.farMemory],
        [wImage(2).am, 0xf000_0000],
        [wImage(2).ba, at.farIo + 1],
      );
      await master.write(0x71ab_cd00, 6);
      expect([await master.read(0x71ab_cd00), memory.getWord(0x71ab_cd00)]).toEqual([6, 6]);
      expect((await master.attempt({ command: "config_read", address: header })).ending).toBe("master-abort");
      await cpu.write(at.farMemory + 3, 1, { sel: 8 });
      await cpu.write(at.farIo + 1, 1, { sel: 12 });
      expect((await mastered()).map(({ address }) => address)).toEqual([at.farMemory, at.farIo + 2]);
    },
    { module: lean, bare: true },
  ),
);

test(
  "by default a word has 255 tries",
  onBridge(
    "host",
    async ({ master, faults, transfers, set, wbClock }) => {
      await set([reg.command, 2], [0x14, at.memory]);
      faults.set(at.memory, "rty");
      await master.write(at.memory, 1);
      await wbClock.tick(1000);
      expect(transfers).toHaveLength(255);
    },
    { module: lean, bare: true },
  ),
);

test(
  "a guest without the read-only image leaves its register window unanswered",
  onBridge(
    "guest",
    async ({ other }) => {
      await expect(other.read(0)).rejects.toThrow("no answer");
    },
    { module: slot({ role: "guest", readOnlyImage: false }), engine: "reference", cpu: { limit: 8 }, bare: true },
  ),
);

test("the bare core, with active-low enables and CAB, reaches itself over pads built outside", () => {
  const core = pciBridgeCore();
  const { pci, ...wishbone } = core.ports;
  const looped = defineModule("looped", { ...wishbone, pci_clk: pci.clk_in }, ({ pci_clk, ...io }) => {
    const inner = instance("core", core, { ...io, pci: { clk_in: pci_clk, gntn_in: 0, idsel_in: 0 } });
    for (const pad of Object.values(inner.pci)) pad.in?.assign(pad.out.or(pad.en_out));
  });
  return simulate(looped, async (sim, dut) => {
    sim.clock(dut.pci_clk, { period: "30ns" });
    const clk = sim.clock(dut.clk_i, { period: "14ns" });
    const slave = {
      cyc: dut.cyc_i,
      stb: dut.stb_i,
      we: dut.we_i,
      adr: dut.adr_i,
      sel: dut.sel_i,
      dat_w: dut.sdat_i,
      dat_r: dut.sdat_o,
      ack: dut.ack_o,
      err: dut.err_o,
      rty: dut.rty_o,
    };
    const far = {
      cyc: dut.cyc_o,
      stb: dut.stb_o,
      we: dut.we_o,
      adr: dut.adr_o,
      sel: dut.sel_o,
      dat_w: dut.mdat_o,
      dat_r: dut.mdat_i,
      ack: dut.ack_i,
    };
    const [cpu, memory] = [wishboneMaster(sim, clk, slave, { pauses: 0.3 }), wishboneMemory(sim, clk, far)];
    let cab = "";
    wishboneMonitor(sim, clk, slave);
    wishboneMonitor(sim, clk, far, { onTransfer: () => (cab += dut.cab_o.get()) });
    await clk.tick(10);
    const setup = [
      [4, 6],
      [0xc, 4],
      [0x14, at.memory],
      [wImage(1).am, 0xfff0_0000],
      [wImage(1).ba, at.memory],
      [wImage(1).ctrl, 1],
    ];
    for (const [offset, value] of setup) await cpu.write(at.registers + offset, value);
    await clk.tick(20);
    dut.cab_i.set(1);
    await cpu.writeBurst(at.memory, words(5));
    expect(await cpu.readBurst(at.memory, 4)).toEqual(words(4));
    dut.cab_i.set(0);
    expect(await cpu.read(at.memory + 16)).toBe(words(5)[4]);
    expect([wordsAt(memory, at.memory, 5), cab]).toEqual([words(5), "11111" + "1111" + "0"]);
    expect(dut.cab_o.get()).toBe(0);
  });
});

describe("the arbiter", () => {
  test("needs a master", () => expect(() => pciBusArbiter(0)).toThrow("from 1 to 16"));

  test("serves in turn, leaves a clock between grants, and parks", () =>
    simulate(pciBusArbiter(3), async (sim, dut) => {
      const clk = sim.clock(dut.clk, { period: "30ns" });
      // Each row: RST#, REQ#, FRAME#, IRDY#, and GNT# after the edge.
      const rows = [
        "0 111 1 1 111",
        "1 111 1 1 110",
        "1 111 1 1 110",
        "1 001 1 1 111",
        "1 001 1 1 101",
        "1 000 1 1 101",
        "1 000 0 1 111",
        "1 000 0 0 011",
        "1 000 0 0 011",
        "1 000 1 0 011",
        "1 000 0 1 011",
        "1 000 1 1 011",
        "1 000 0 1 111",
        "1 111 1 0 110",
        "1 110 1 1 110",
        "1 110 0 1 110",
        "0 000 1 1 111",
      ];
      for (const row of rows) {
        const [rstn, reqn, framen, irdyn, gntn] = row.split(" ");
        Object.entries({ rstn, reqn, framen, irdyn }).forEach(([name, bits]) => dut[name].set(parseInt(bits, 2)));
        await clk.tick();
        expect(dut.gntn.bits(), row).toBe(gntn);
      }
    }));
});

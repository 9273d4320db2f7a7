import { deepStrictEqual, ok, strictEqual } from "node:assert";
import { hex } from "../../rtl/lib/options.ts";
import { pciRegisterMap } from "../../rtl/pci/index.ts";
import { simulate, type Testbench, type VcdOptions } from "../../sim/index.ts";
import type { DemoContext } from "../core.ts";
import { pciBus, type PciTransaction } from "../models/pci/index.ts";
import { seededRandom } from "../models/random.ts";
import { registerAccess } from "../models/registers/access.ts";
import { wishboneMaster } from "../models/wishbone/master.ts";
import { wishboneMemory } from "../models/wishbone/memory.ts";
import { wishboneMonitor } from "../models/wishbone/monitor.ts";
import { pciBridgeDevice } from "./device.ts";
import { pciConfiguration, pciEnumerate } from "./enumerate.ts";
import { bridgePair, guestDevice } from "./pair.ts";

const registersAt = 0xf300_0000;
const blockWords = 64;
const system = () =>
  bridgePair({ configurationBase: registersAt }, { pciImages: [{ size: 2 ** 20 }, { size: 4096, space: "io" }] });

const pciLines = ["framen", "irdyn", "devseln", "trdyn", "stopn", "ad", "cben", "par"].map((name) => `pci_${name}`);
const wishboneLines = (bus: string): string[] =>
  ["cyc", "we", "adr", "dat_w", "dat_r", "ack", "rty"].map((name) => `${bus}_${name}`);

export const waves: Omit<VcdOptions, "path"> = {
  show: {
    "host's Wishbone slave": ["host_wb_clk_i", ...wishboneLines("host_wbs"), "host.core.wb_slave.state"],
    PCI: ["pci_clk", "arbiter.reqn", "arbiter.gntn", ...pciLines],
    "PCI state machines": ["host", "guest"].flatMap((name) => [
      `${name}.core.master.state`,
      `${name}.core.target.state`,
    ]),
    "guest's Wishbone master": ["guest_wb_clk_i", ...wishboneLines("guest_wbm")],
  },
};

const story =
  (tell: DemoContext["tell"]): Testbench<ReturnType<typeof system>["ports"]> =>
  async (sim, dut) => {
    const pciClock = sim.clock(dut.pci_clk, { frequency: "33MHz" });
    const seen: PciTransaction[] = [];
    dut.host.wb.rst_i.set(1);
    const devices = ["host", "guest"].map((path) => pciBridgeDevice(sim, path));
    const bus = pciBus(sim, pciClock, dut.pci, { devices, onTransaction: (one) => seen.push(one) });
    const [host, guest] = [[dut.host, "100MHz"] as const, [dut.guest, "47MHz"] as const].map(([side, frequency]) => {
      const clock = sim.clock(side.wb.clk_i, { frequency });
      for (const pins of [side.wbs, side.wbm]) wishboneMonitor(sim, clock, pins);
      return { cpu: wishboneMaster(sim, clock, side.wbs), memory: wishboneMemory(sim, clock, side.wbm) };
    });
    await pciClock.tick(4);
    dut.host.wb.rst_i.set(0);
    await pciClock.tick(4);
    tell("A host bridge (Wishbone at 100 MHz) and a guest bridge (47 MHz) share a PCI bus at 33 MHz.");

    const hostRegs = registerAccess(pciRegisterMap(), host.cpu, registersAt);
    await hostRegs.command.write({ bus_master: 1, memory_space: 1 });
    const found = await pciEnumerate(host.cpu, registersAt, { memory: 0x8000_0000, io: 0x1000 });
    const bars = [
      { index: 0, space: "memory", size: 4096, base: 0x8000_0000 },
      { index: 1, space: "memory", size: 2 ** 20, base: 0x8010_0000 },
      { index: 2, space: "io", size: 4096, base: 0x1000 },
    ];
    deepStrictEqual(found, [{ device: guestDevice, vendorId: 0x2321, deviceId: 1, bars }]);
    tell(`The host tried 21 slots, and found vendor ${hex(found[0].vendorId)} in slot ${found[0].device}.`);
    for (const { index, space, size, base } of found[0].bars)
      tell(`  BAR${index}: ${size / 1024} KiB of ${space === "io" ? "I/O" : space}, now at ${hex(base)}`);

    // The guest's header is reached by configuration cycles, and its other registers through BAR0.
    const [window, guestMemory] = found[0].bars.map(({ base }) => base);
    const hostMemory = 0x4000_0000;
    const header = registerAccess(pciRegisterMap(), pciConfiguration(host.cpu, registersAt, guestDevice));
    const guestRegs = registerAccess(pciRegisterMap(), host.cpu, window);
    await header.command.write({ bus_master: 1, memory_space: 1 });
    for (const { timing } of [hostRegs, header]) await timing.write({ cache_line: 8, latency: 64 });
    await hostRegs.p1.ba.write(hostMemory);
    for (const [{ w1 }, base] of [[hostRegs, window] as const, [guestRegs, hostMemory] as const]) {
      await w1.am.write(0xf000_0000);
      await w1.ba.write(base);
      await w1.img_ctrl.write({ pref_en: 1, mrl_en: 1 });
    }
    strictEqual(await guestRegs.w1.ba.read(), hostMemory);

    const random = seededRandom(8);
    const moveBlock = async (from: typeof host, to: typeof host, address: number): Promise<void> => {
      const block = Array.from({ length: blockWords }, () => random.below(2 ** 32));
      await from.cpu.writeBurst(address, block);
      deepStrictEqual(await from.cpu.readBurst(address, blockWords), block);
      deepStrictEqual(
        block.map((_, index) => to.memory.getWord(address + 4 * index)),
        block,
      );
    };
    seen.length = 0;
    await Promise.all([moveBlock(host, guest, guestMemory), moveBlock(guest, host, hostMemory)]);
    bus.finish();
    const retries = seen.filter(({ ending }) => ending === "retry").length;
    tell(`Both sides at once wrote ${blockWords} words into the other's memory, and read them back unchanged.`);
    tell(`That took ${seen.length} PCI transactions, ${retries} of which ended in Retry. No rule of PCI was broken.`);

    const bursts = seen.filter(({ edges }) => edges.length > 1);
    ok(bursts.every(({ edges }) => edges[edges.length - 1] - edges[0] === edges.length - 1));
    const longest = Math.max(...bursts.map(({ edges }) => edges.length));
    strictEqual(longest, 31);
    tell(`Each of the ${bursts.length} bursts moved one word per PCI clock; the longest had ${longest} words.`);
  };

export const demo = ({ options, tell }: DemoContext): Promise<void> => simulate(system(), options, story(tell));

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { pciRegisterMap } from "../../rtl/pci/index.ts";
import { registerMarkdown } from "../models/index.ts";
import { pciEnumerate } from "./enumerate.ts";
import {
  at,
  bridgeDevice,
  configure,
  header,
  onBridge,
  pImage,
  reg,
  roles,
  targetDevice,
  wImage,
  words,
} from "./fixtures/rig.ts";

const offsets = [...Array(128).keys(), 255, 256, 1023].map((n) => 4 * n);
const [page, ones] = [0xffff_f000, 0xffff_ffff];

/** What each register reads after a reset, and after all ones were written to every one. Others read 0. */
function expected(role) {
  const isHost = role === "host";
  const table = {
    0x00: [0x0001_2321],
    0x04: [0x0280_0000, 0x0280_0147],
    0x08: [isHost ? 0x0600_0001 : 0x0680_0001],
    0x0c: [0, 0xffff],
    0x3c: [0x1a08_0100, 0x1a08_01ff],
    0x160: [0, 1],
    0x180: [at.registers],
    0x1d4: [0, 1],
    0x1e0: [0, isHost ? 0x00ff_fffd : 0],
    0x1ec: [0, isHost ? 0x1f : 7],
    0x104: [0, page],
    0x108: [page],
    0x10: [0, page],
  };
  [0xfff0_0000, page, 0, 0xffff_0000, 0].forEach((mask, index) => {
    const [p, w, io] = [pImage(index + 1), wImage(index + 1), Number(index === 1)];
    const base = [io, page + (isHost ? 1 : io)];
    Object.assign(table, {
      [p.ctrl]: [0, 6],
      [p.ba]: base,
      [0x14 + 4 * index]: base,
      [p.am]: [mask, page],
      [p.ta]: [0, page],
    });
    Object.assign(table, { [w.ctrl]: [0, 7], [w.ba]: [0, page + 1], [w.am]: [0, page], [w.ta]: [0, page] });
  });
  return (offset, column) => table[offset]?.[column] ?? table[offset]?.[0] ?? 0;
}

describe.each(roles)("the registers of a %s", (role) => {
  const check = (name, body, options) => test(name, onBridge(role, body, options));

  check(
    "have their reset values and writable bits, from both sides",
    async ({ owner, other, set }) => {
      const table = expected(role);
      const cycles = role === "host" ? [reg.cnfData, reg.intAck] : [];
      const compare = async (side, list, column, command) => {
        const special = { 0x10: at.window, 0x104: at.window, 0x04: command };
        const due = (offset) => (command === undefined ? undefined : special[offset]) ?? table(offset, column);
        for (const offset of list.filter((one) => side === other || !cycles.includes(one)))
          expect(await side.read(offset), `0x${offset.toString(16)}`).toBe(due(offset));
      };
      await compare(owner, offsets.slice(0, 64), 0);
      await set([0x10, at.window], [reg.command, 2]);
      await compare(owner, offsets, 0, 0x0280_0002);
      for (const offset of offsets) await other.write(offset, ones);
      await compare(other, offsets, 0, 0x0280_0002);
      const written = offsets.filter((offset) => ![0x10, 0x104, reg.cnfData].includes(offset));
      await set(...written.map((offset) => [offset, offset === reg.icr ? ones >>> 1 : ones]));
      for (const side of [owner, other]) await compare(side, offsets, 1, 0x0280_0147);
    },
    { bare: true },
  );

  check("honour byte enables, and a base reads back through its mask", async ({ owner, other, master, set }) => {
    await owner.write(wImage(3).ta, ones, 0b0100);
    await owner.write(wImage(3).ta, 0x1234_5678, 0b1010);
    expect(await owner.read(wImage(3).ta)).toBe(0x12ff_5000);
    await set([0x20, ones], [wImage(1).ba, 0x6fff_ffff]);
    for (const side of [owner, other])
      expect([await side.read(0x20), await side.read(wImage(1).ba)]).toEqual([
        role === "host" ? 0xffff_0001 : 0xffff_0000,
        0x6ff0_0001,
      ]);
    expect(await master.read(header + 0x700, { command: "config_read" })).toBe(0x0001_2321);
  });

  check("pass the other bus's interrupt on as a level", async ({ dut, owner, set, interrupt }) => {
    const raise = (on) =>
      role === "guest" ? dut.wb.int_i.set(on) : on ? dut.pci.intan.set(0) : dut.pci.intan.release();
    for (const [enable, line] of [
      [0, 1],
      [1, 1],
      [1, 0],
    ]) {
      await set([reg.icr, enable], [reg.isr, 1]);
      raise(line);
      expect([await interrupt(), await owner.read(reg.isr)]).toEqual([enable & line, enable & line]);
      if (role === "guest") expect(dut.wb.int_o.get()).toBe(0);
    }
  });

  check(
    "software reset holds the other bus and spares the bridge; a real one does not",
    async ({ dut, cpu, owner, set, hold, ticks }) => {
      const resets = () => [1 - dut.pci.rstn.get(), dut.wb.rst_o.get()];
      await set([reg.icr, 0x8000_0000]);
      expect(resets()).toEqual(role === "host" ? [1, 0] : [0, 1]);
      await set([reg.icr, 0]);
      expect(resets()).toEqual([0, 0]);
      await cpu.write(at.farMemory, 9);
      expect(await cpu.read(at.farMemory)).toBe(9);
      hold(true);
      await ticks(3);
      expect(resets()).toEqual([1, role === "host" ? 0 : 1]);
      hold(false);
      await ticks(6);
      expect([await owner.read(reg.command), await owner.read(0x14)]).toEqual([0x0280_0000, 0]);
    },
  );
});

test.each(roles)("a reset of a %s in mid-burst leaves nothing behind", (role) =>
  onBridge(role, async (rig) => {
    const { sim, dut, master, hold, ticks, pciClock, transfers, settle } = rig;
    const cut = master.attempt({ command: "memory_write", address: at.memory, data: words(12) });
    await sim.falling(dut.pci.trdyn);
    await pciClock.tick(4);
    hold(true);
    await sim.wait("1ns");
    expect(sim.probe("bridge.core.target.state").label()).toBe("idle");
    await ticks(3);
    hold(false);
    // The model starts again, and finds the image off.
    expect((await cut).ending).toBe("master-abort");
    await configure(rig);
    await master.write(at.memory + 64, 3);
    await settle();
    expect(transfers).toMatchObject([{ address: at.memory + 64, data: 3 }]);
  })(),
);

describe("a host's cycles", () => {
  const check = (name, body, options) => test(name, onBridge("host", body, options));
  const { registers } = at;

  check(
    "type 0 selects a device by one line, and type 1 passes the address on",
    async ({ owner, mastered, target }) => {
      const table = [
        [0x0000_1910, 0x0000_4110],
        [0x0000_a0fc, 0x8000_00fc],
        [0x0000_a804, 0x0000_0004],
        [0x0077_2e08, 0x0001_0608],
        [0x0009_ff11, 0x0009_ff11],
      ];
      for (const [pointer, address] of table) {
        await owner.write(reg.cnfAddr, pointer);
        await owner.write(reg.cnfData, 0xa1b2_c3d4, 0b0110);
        await owner.read(reg.cnfData);
        expect(await mastered()).toMatchObject([
          { command: "config_write", address },
          { command: "config_read", address },
        ]);
      }
      expect([0x608, 0x09_ff10].map(target.configuration.getWord)).toEqual([0x00b2_c300, 0x00b2_c300]);
      expect(await owner.read(reg.cnfData)).toBe(0x00b2_c300);
    },
    { target: { secondaryBus: 9 } },
  );

  check(
    "an empty slot reads all ones; Retry is repeated, and Target-Abort gives ERR",
    async ({ owner, cpu, target, status, set }) => {
      await set([reg.cnfAddr, 9 << 11], [reg.wErrCs, 1]);
      expect([await owner.read(reg.cnfData), await status()]).toEqual([ones, [13]]);
      await owner.write(reg.cnfData, 1);
      expect(await status()).toEqual([13]);
      await set([reg.cnfAddr, targetDevice << 11]);
      target.plan({ stopBefore: 0 }, { stopBefore: 0 }, {}, { abortAt: 0 }, { abortAt: 0 });
      await owner.write(reg.cnfData, ones);
      expect(target.configuration.getWord(0)).toBe(ones);
      for (const data of [undefined, 1])
        expect((await cpu.cycle([{ address: registers + reg.cnfData, data }]))[0].answer).toBe("err");
      expect([await status(), await owner.read(reg.wErrCs)]).toEqual([[12], 1]);
    },
  );

  check("a write is not answered with another write's completion", async ({ owner, tryOnce, target, set, settle }) => {
    await set([reg.cnfAddr, targetDevice << 11]);
    await tryOnce({ address: registers + reg.cnfData, data: 1 });
    await settle();
    for (const data of [2, undefined]) expect(await tryOnce({ address: registers + reg.cnfData, data })).toBe("rty");
    for (const data of [1, 2]) await owner.write(reg.cnfData, data);
    expect(target.configuration.getWord(0)).toBe(2);
  });

  check(
    "Interrupt Acknowledge returns the vector",
    async ({ cpu, owner, mastered }) => {
      await owner.write(reg.intAck, 1);
      for (const sel of [15, 5]) expect(await cpu.read(registers + reg.intAck, { sel })).toBe(0xcafe_f00d);
      expect(await mastered()).toMatchObject(
        [15, 5].map((sel) => ({ command: "interrupt_acknowledge", address: 0, enables: [sel] })),
      );
    },
    { target: { vector: 0xcafe_f00d } },
  );

  check("Interrupt Acknowledge without a controller gives ERR", async ({ owner, status }) => {
    await expect(owner.read(reg.intAck)).rejects.toThrow("ended with err");
    expect(await status()).toEqual([13]);
  });

  check("it finds the devices, itself among them, and reaches its own images", async ({ cpu, target, memory, set }) => {
    target.configuration.setWord(0, 0x5678_1234);
    const found = await pciEnumerate(cpu, registers, { memory: 0xc000_0000, io: 0x1000 });
    expect(found).toMatchObject([
      { device: bridgeDevice, vendorId: 0x2321, bars: [] },
      { device: targetDevice, vendorId: 0x1234, deviceId: 0x5678 },
    ]);
    await expect(pciEnumerate(cpu, registers, { memory: 0, io: 2 ** 32 - 8 })).rejects.toThrow(
      "BAR2 of PCI device 5 needs 0x4 bytes",
    );
    await set([wImage(1).ctrl, 7], [wImage(1).ta, at.memory]);
    await cpu.writeBurst(at.farMemory, words(20));
    expect(await cpu.readBurst(at.farMemory, 20)).toEqual(words(20));
    expect(memory.getWord(at.memory + 76)).toBe(words(20)[19]);
  });

  check(
    "a software reset in mid-burst floats the bus, and the bridge goes on after it",
    async ({ sim, dut, cpu, owner, set, ticks }) => {
      await cpu.writeBurst(at.farMemory, words(15));
      await sim.falling(dut.pci.trdyn);
      await owner.write(reg.icr, 0x8000_0000);
      await ticks(3);
      expect(dut.pci.ad.bits()).toBe("z".repeat(32));
      await ticks(20);
      await set([reg.icr, 0]);
      await cpu.write(at.farMemory, 4);
      expect(await cpu.read(at.farMemory)).toBe(4);
    },
  );
});

test("the doc page has the register table", () => {
  const squeeze = (text) => text.replaceAll(/ +/g, " ").replaceAll(/-+/g, "-");
  const map = pciRegisterMap();
  const shown = { ...map, registers: map.registers.filter(({ name }) => !/^[pw][02-5]_/.test(name)) };
  expect(squeeze(readFileSync(new URL("../../docs/cores/pci.md", import.meta.url), "utf8"))).toContain(
    squeeze(registerMarkdown(shown)),
  );
});

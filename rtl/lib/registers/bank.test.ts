import { describe, expect, test } from "vitest";
import { clocked, defineModule, input, output, simulate, when } from "../../../sim/index.ts";
import { registerBank, registerMap } from "../buses.ts";

const map = registerMap(
  "unit",
  { width: 32, size: 256 },
  {
    control: {
      offset: 0,
      fields: {
        enable: {},
        divider: { at: 4, width: 16, reset: 0x1234 },
        key: { at: 24, width: 4, access: "wo" },
        go: { at: 31, access: "strobe" },
      },
    },
    flags: { offset: 4, width: 12, access: "w1c" },
    data: { offset: 8, fields: { rx: { width: 8, access: "ro" }, tx: { width: 8, access: "strobe" } } },
    id: { offset: 12, access: "const", reset: 0xdeadbeef },
    seen: { offset: 16, width: 12, access: "rc" },
    armed: { offset: 20, width: 4, access: "w1s" },
    busWins: { offset: 24, width: 8 },
    hardwareWins: { offset: 28, width: 8 },
    channel: {
      offset: 0x40,
      count: 3,
      stride: 0x10,
      registers: { low: { offset: 0 }, taps: { offset: 4, count: 2, width: 8 } },
    },
  },
);

const ports = {
  clk: input(1),
  rst: input(1),
  bus: { address: input(12), read: input(1), write: input(1), writeData: input(32), byteEnable: input(4) },
  events: input(12),
  load: input(1),
  readData: output(32),
  hit: output(1),
  key: output(4),
  go: output(1),
  tx: output(8),
  tap: output(8),
  popped: output(1),
  pushed: output(1),
};
const unit = defineModule("unit", ports, (io) => {
  const { regs, readData, hit, applyBus, raise } = registerBank(map, io.bus);
  io.readData.assign(readData);
  io.hit.assign(hit);
  io.key.assign(regs.control.key);
  io.go.assign(regs.control.go);
  io.tx.assign(regs.data.tx);
  io.tap.assign(regs.channel[2].taps[1].value);
  io.popped.assign(regs.data.isRead);
  io.pushed.assign(regs.data.isWritten);
  regs.data.rx.assign(0x5a);
  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(io.load, () => regs.busWins.value.assign(0x77));
    applyBus();
    when(io.load, () => regs.hardwareWins.value.assign(0x77));
    raise(regs.flags.value, io.events);
    raise(regs.seen.value, io.events);
  });
});

describe.each(["compiled", "reference"])("on the %s engine", (engine) => {
  const check = (name, body) =>
    test(name, () =>
      simulate(unit, { engine }, (sim, dut) => {
        const clk = sim.clock(dut.clk, { period: "10ns" });
        const access = async (strobe, address) => {
          dut.bus.address.set(address);
          strobe.set(1);
          const seen = await clk.sample({
            data: dut.readData,
            go: dut.go,
            tx: dut.tx,
            popped: dut.popped,
            pushed: dut.pushed,
            hit: dut.hit,
          });
          [strobe, dut.events, dut.load].forEach((port) => port.set(0));
          return seen;
        };
        const write = (address, value, lanes = 15) => {
          dut.bus.writeData.set(value);
          dut.bus.byteEnable.set(lanes);
          return access(dut.bus.write, address);
        };
        return body({ dut, clk, access, write, read: async (address) => (await access(dut.bus.read, address)).data });
      }),
    );

  check("fields reset, store by byte, and read as their access says", async ({ dut, clk, read, write }) => {
    expect(await read(0)).toBe(0x12340);
    await write(0, 0xffffffff, 0b0010);
    expect(await read(0)).toBe(0x1ff40);
    await write(0, 0xffffffff);
    expect([await read(0), dut.key.get()]).toEqual([0xffff1, 15]);
    await write(12, 0);
    expect(await read(12)).toBe(0xdeadbeef);
    await write(20, 1);
    await write(20, 4);
    expect(await read(20)).toBe(5);
    dut.rst.set(1);
    await clk.tick();
    expect(await read(0)).toBe(0x12340);
  });

  check("strobes last for the access, and obey byte enables", async ({ dut, access, write }) => {
    expect(await write(0, 0x80000000)).toMatchObject({ go: 1, pushed: 0, tx: 0 });
    expect(dut.go.get()).toBe(0);
    expect(await write(0, 0x80000000, 7)).toMatchObject({ go: 0 });
    expect(await write(8, 0x42)).toMatchObject({ tx: 0x42, pushed: 1, popped: 0 });
    expect(await access(dut.bus.read, 8)).toMatchObject({ data: 0x5a, tx: 0, pushed: 0, popped: 1 });
  });

  check(
    "an event in the clock of a clear is kept, and the other bits still clear",
    async ({ dut, clk, read, write }) => {
      dut.events.set(0x90f);
      await clk.tick();
      dut.events.set(0x011);
      await write(4, 0xf03, 0b01);
      expect(await read(4)).toBe(0x91d);
      await write(4, 0x80c);
      expect(await read(4)).toBe(0x111);
      dut.events.set(0x002);
      expect([await read(16), await read(16), await read(16)]).toEqual([0x91f, 2, 0]);
    },
  );

  check("the later assignment wins a clash", async ({ dut, read, write }) => {
    dut.load.set(1);
    await write(24, 1);
    expect([await read(24), await read(28)]).toEqual([1, 0x77]);
    dut.load.set(1);
    await write(28, 1);
    expect([await read(24), await read(28)]).toEqual([0x77, 0x77]);
  });

  check("channels repeat, gaps read 0, and high address bits are ignored", async ({ dut, access, read, write }) => {
    await write(0x68, 0x1ab);
    expect([dut.tap.get(), await read(0x58), await read(0x64), await read(0x168)]).toEqual([0xab, 0, 0, 0xab]);
    expect(await access(dut.bus.read, 0xe8)).toMatchObject({ data: 0, hit: 0 });
    expect(await access(dut.bus.read, 0x40)).toMatchObject({ hit: 1 });
  });
});

test.each([8, 16])("a bank of %i bits, with one register and no byte enables", async (width) => {
  const narrow = defineModule("narrow", { clk: input(1), write: input(1), d: input(width), q: output(width) }, (io) => {
    const one = registerMap("one", { width }, { only: { offset: 0 } });
    const bank = registerBank(one, { address: io.write, read: io.write.not(), write: io.write, writeData: io.d });
    io.q.assign(bank.readData);
    clocked({ clock: io.clk }, bank.applyBus);
  });
  await simulate(narrow, async (sim, dut) => {
    dut.write.set(1);
    dut.d.set(2 ** width - 2);
    await sim.clock(dut.clk, { period: "10ns" }).tick();
    expect(dut.q.get()).toBe(2 ** width - 2);
  });
});

test.each([
  [{ a: { offset: 0 }, b: { offset: 0, access: "ro" } }, "m.b overlaps a at 0x0"],
  [{ a: { offset: 0, count: 3 }, b: { offset: 8 } }, "m.b overlaps a2 at 0x8"],
  [{ a: { offset: 0, fields: { x: { width: 4 }, y: { at: 3 } } } }, "m.a.y overlaps x"],
  [{ a: { offset: 2 } }, "offset of m.a must be a multiple of 4"],
  [{ a: { offset: 0, at: 30, width: 3 } }, "width of m.a must be a whole number from 1 to 2"],
  [{ a: { offset: 0, width: 2, reset: 4 } }, "reset value of m.a must be a whole number from 0 to 3"],
  [{ a: { offset: 0, access: "rx" } }, "must be one of rw"],
  [{ a: { offset: 0, rest: 1 } }, 'm.a cannot have "rest"'],
  [{ a: { offset: 0, reset: 1, fields: { x: {} } } }, 'm.a cannot have "reset"'],
  [{ "a b": { offset: 0 } }, '"a b" cannot name a register'],
  [{ a: { offset: 0, fields: { isRead: {} } } }, "name of its register's strobe"],
  [{ txData: { offset: 0 }, tx: { offset: 4, fields: { data: {} } } }, "both be TX_DATA in C"],
  [{ a: { offset: 0, count: 1e9 } }, "count of m.a"],
  [{}, "at least one register"],
])("a bad table is refused: %j", (table, message) => {
  expect(() => registerMap("m", { width: 32 }, table)).toThrow(message);
});

test("a read-only and a write-only register may share an offset", () => {
  const shared = registerMap("m", { width: 8 }, { rx: { offset: 5, access: "ro" }, tx: { offset: 5, access: "wo" } });
  expect(shared.size).toBe(8);
});

test("readAt reads another register while the bus is elsewhere", () => {
  const twoPorts = defineModule(
    "two_ports",
    { clk: input(1), bus: ports.bus, at: input(8), word: output(32) },
    (io) => {
      const { regs, readAt, applyBus } = registerBank(map, io.bus);
      regs.data.rx.assign(0x5a);
      io.word.assign(readAt(io.at));
      clocked({ clock: io.clk }, applyBus);
    },
  );
  return simulate(twoPorts, async (_, dut) => {
    const wordAt = (address) => (dut.at.set(address), dut.word.get());
    expect([0, 8, 12, 15, 0xfc].map(wordAt)).toEqual([0x12340, 0x5a, 0xdeadbeef, 0xdeadbeef, 0]);
  });
});

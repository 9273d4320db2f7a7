import { expect, test } from "vitest";
import { lpu, lpuCoprocessorPorts, lpuDma, lpuKlein } from "../../rtl/lpu/index.ts";
import { clocked, defineModule, mux, signal, signals, simulate, when } from "../../sim/index.ts";
import { prints, ramOf, run, stores } from "./fixtures/bench.ts";

/** Adds up as many bytes from 0x60 on as its command says. Its register 1 counts the writes to its window. */
const module = defineModule("adder", lpuCoprocessorPorts, (io) => {
  const { left, address, sum, writes } = signals({ left: 8, address: 8, sum: 8, writes: 8 }, { init: 0 });
  const hasRead = signal("hasRead", 1, { init: 0 });
  io.busy.assign(left.any().or(hasRead));
  io.bus.enable.assign(1);
  io.bus.write.assign(0);
  io.bus.address.assign(address);
  io.bus.writeData.assign(0);
  io.window.readData.assign(mux(io.window.address.eq(1), writes, sum));
  clocked({ clock: io.clk, reset: io.rst }, () => {
    hasRead.assign(left.any());
    address.assign(address.add(1));
    when(left.any(), () => left.assign(left.sub(1)));
    when(hasRead, () => sum.assign(sum.add(io.bus.readData)));
    when(io.window.write, () => writes.assign(writes.add(1)));
    when(io.start, () => {
      left.assign(io.window.writeData);
      address.assign(0x60);
    });
  });
});
const adder = { name: "adder", base: 0x30, size: 16, module };

test("a user's coprocessor halts the CPU, masters the bus, and gets commands from the CPU only", () =>
  simulate(lpu({ coprocessors: [lpuKlein, lpuDma, adder] }), async (sim, dut) => {
    ramOf(sim).load(0x60, [1, 2, 4, 8, 16]);
    const overItsCommand = stores(0x4c, [0x60, 0x3e, 2, 0]);
    const { port, busy } = await run(sim, dut, stores(0x3f, [4]) + overItsCommand + prints(0x2f, 3));
    expect([port, busy]).toEqual([
      [0, 15, 2],
      [5, 10],
    ]);
  }));

test("it also runs without coprocessors", () =>
  simulate(lpu({ coprocessors: [] }), async (sim, dut) => {
    const { port, busy } = await run(sim, dut, stores(0x4e, [3, 0, 7]) + prints(0x4e, 3));
    expect([port, busy]).toEqual([[7, 0, 0, 0], []]);
  }));

test.each([
  [{ coprocessors: [{ ...adder, size: 8 }] }, "the size of the coprocessor adder must be 16 or 32, but is 8"],
  [{ coprocessors: [{ ...adder, base: 0x50 }] }, "adder must be a multiple of 16 from 0 to 0x40, but is 0x50"],
  [{ coprocessors: [{ ...adder, base: 0x21 }] }, "but is 0x21"],
  [{ coprocessors: [{ ...adder, base: -16 }] }, "but is -16"],
  [{ coprocessors: [lpuDma, { ...adder, size: 32 }] }, "dma and adder both have the address 0x40"],
  [{ program: Array(2049).fill(0) }, "from 0 to 2048, but is 2049"],
  [{ program: [0, 256] }, "byte 1 of the program of lpu must be a whole number from 0 to 255, but is 256"],
  [{ rom: [] }, "lpu has no option rom"],
])("bad options %# are refused", (options, message) => expect(() => lpu(options)).toThrow(message));

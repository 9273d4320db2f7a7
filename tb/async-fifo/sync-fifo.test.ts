import { expect, test } from "vitest";
import { syncFifo } from "../../rtl/lib/fifos.ts";
import fc from "fast-check";
import { arb, forAll } from "../property/index.ts";
import { FifoModel } from "./model.ts";

const cycle = fc.record({ write: fc.boolean(), read: fc.boolean(), data: arb.bits(9), luck: fc.nat(40) });

test.each([
  { depth: 1, engine: "compiled", runs: 30 },
  { depth: 2, engine: "compiled", runs: 30 },
  { depth: 5, almostFull: 3, almostEmpty: 2, engine: "compiled", runs: 40 },
  { depth: 3, engine: "reference", runs: 5 },
] as const)("depth $depth, $engine: it is a queue with exact levels", ({ engine, runs, ...options }) =>
  forAll(
    syncFifo<number>(9, options),
    arb.list(cycle, { maxLength: 80 }),
    { engine, runs },
    async (sim, dut, cycles) => {
      const clock = sim.clock(dut.clk, { period: "10ns" });
      const model = new FifoModel(sim, { ...dut, writeClock: clock, readClock: clock }, options);
      for (const { write, read, data, luck } of cycles) {
        dut.write.enable.set(write);
        dut.write.data.set(data);
        dut.read.enable.set(read && luck > 10);
        dut.rst.set(luck === 20);
        await clock.tick();
        if (luck === 20) model.reset();
        if (dut.write.level.get() !== model.level || dut.read.level.get() !== model.level)
          expect.fail(`the levels are not ${model.level}`);
      }
    },
  ),
);

import { expect, test } from "vitest";
import { asyncFifo, handshakeSynchroniser, syncFifo } from "../../rtl/lib/fifos.ts";
import { simulate } from "../../sim/index.ts";
import { replayUnderIcarus } from "../peers/index.ts";
import { core } from "./core.ts";
import { readWords, writeWords } from "./traffic.ts";

const words = [0x1_0000_0001, 2, 0xffff_ffff, 4, 5, 6, 7];

test("the demo gives the same outputs under Icarus", async () => {
  const { bits } = await replayUnderIcarus((options) => core.demo({ options, tell: () => {} }));
  expect(bits).toBeGreaterThan(10_000);
});

test("so do both FIFOs at depth 1, whose addresses have no bits, and a handshake", async () => {
  const { bits } = await replayUnderIcarus(async (options) => {
    await simulate(asyncFifo<number>(33, { depth: 1 }), options, async (sim, dut) => {
      const writeClock = sim.clock(dut.write.clk, { period: "10ns" });
      const fifo = { ...dut, writeClock, readClock: sim.clock(dut.read.clk, { period: "6ns" }) };
      await Promise.all([writeWords(fifo, words), readWords(fifo, words.length)]);
    });
    await simulate(syncFifo<number>(33, { depth: 1 }), options, async (sim, dut) => {
      const clock = sim.clock(dut.clk, { period: "10ns" });
      const fifo = { ...dut, writeClock: clock, readClock: clock };
      await Promise.all([writeWords(fifo, words), readWords(fifo, words.length)]);
    });
    await simulate(handshakeSynchroniser(33), options, async (sim, { source, target }) => {
      const clock = sim.clock(source.clk, { period: "10ns" });
      sim.clock(target.clk, { period: "14ns" });
      source.valid.set(1);
      target.ready.set(1);
      for (const word of words) {
        source.data.set(word);
        await clock.until(source.ready, { limit: 20 });
      }
    });
  });
  expect(bits).toBeGreaterThan(5000);
});

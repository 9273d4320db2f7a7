import fc from "fast-check";
import { expect, test } from "vitest";
import { simulate, toVerilog } from "../../sim/index.ts";
import { circuitModule, circuits, circuitTestbench } from "../../sim/testing/random-circuit.ts";
import { latchesAmong, lightSynthesis, lint } from "./fixtures/judges.ts";
import { replayUnderIcarus } from "./index.ts";

/** `FUZZ=50` runs fifty times as many circuits, from a fresh seed. */
const scale = Number(process.env.FUZZ ?? 1);
const seeded = (seed, numRuns) => ({ numRuns: numRuns * scale, endOnFailure: true, ...(scale === 1 ? { seed } : {}) });

test.each([
  ["the compiled engine", 1, 60, {}],
  ["the reference engine", 2, 20, { engine: "reference" }],
  ["noise in uninitialised state", 3, 20, { randomize: 7 }],
] as const)("random circuits run under Icarus as with %s", async (_, seed, runs, engine) => {
  const replays = fc.asyncProperty(circuits, async (circuit) => {
    const run = (options) => simulate(circuitModule(circuit), { ...options, ...engine }, circuitTestbench(circuit));
    expect((await replayUnderIcarus(run)).bits).toBeGreaterThan(0);
  });
  await fc.assert(replays, seeded(seed, runs));
});

test("random circuits pass Verilator's lint, and Yosys finds only the latches that they ask for", async () => {
  const passes = fc.asyncProperty(circuits, async (circuit) => {
    const verilog = toVerilog(circuitModule(circuit));
    await lint(verilog);
    const hasLatch = circuit.registers.some(({ clocking, width }) => clocking === "latch" && width > 0);
    expect(latchesAmong(await lightSynthesis(verilog))).toEqual(hasLatch ? ["$dlatch"] : []);
  });
  await fc.assert(passes, seeded(4, 15));
});

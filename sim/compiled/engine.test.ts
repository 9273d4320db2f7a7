import fc from "fast-check";
import { expect, test } from "vitest";
import { simulate } from "../index.ts";
import { circuitModule, circuits, circuitTestbench, copiesModule, type Circuit } from "../testing/random-circuit.ts";
import type { SimulateOptions } from "../options.ts";
import { allPasses } from "./passes/switches.ts";

/** `FUZZ=50 npm test` runs fifty times as many circuits, from a fresh seed. */
const scale = Number(process.env.FUZZ ?? 1);
const seeded = (seed, numRuns) => ({
  endOnFailure: scale === 1,
  numRuns: numRuns * scale,
  ...(scale === 1 ? { seed } : {}),
});

async function expectAgreement(circuit: Circuit, options: SimulateOptions, module = circuitModule(circuit)) {
  const reference = await simulate(module, { engine: "reference" }, circuitTestbench(circuit));
  const compiled = await simulate(module, options, circuitTestbench(circuit));
  const whereKnown = compiled.map((row, step) =>
    row.map((bits, port) => bits.replaceAll(/./g, (bit, place) => (reference[step][port][place] === "x" ? "x" : bit))),
  );
  expect(whereKnown).toEqual(reference);
}

test("both engines agree on every known bit of random circuits", async () => {
  await fc.assert(
    fc.asyncProperty(circuits, (circuit) => expectAgreement(circuit, {})),
    seeded(1, 150),
  );
});

test("no known bit depends on the noise in uninitialised state", async () => {
  await fc.assert(
    fc.asyncProperty(circuits, fc.nat(), (circuit, randomize) => expectAgreement(circuit, { randomize })),
    seeded(2, 50),
  );
});

const slowly = (circuit) => ({
  ...circuit,
  actions: circuit.actions.map((action) => ({ ...action, picoseconds: 400 })),
});

test("they agree while the design is compiled again for its idle state, and wakes from it", async () => {
  await fc.assert(
    fc.asyncProperty(circuits, fc.integer({ min: 2, max: 9 }), (circuit, specialiseAfter) =>
      expectAgreement(slowly(circuit), { passes: { specialiseAfter } }),
    ),
    seeded(5, 60),
  );
});

test("they agree when instances share their code", async () => {
  await fc.assert(
    fc.asyncProperty(circuits, fc.constantFrom(0, 3, 8), (circuit, specialiseAfter) =>
      expectAgreement(slowly(circuit), { passes: { shareAbove: 1, specialiseAfter } }, copiesModule(circuit)),
    ),
    seeded(6, 40),
  );
});

test.each(Object.keys(allPasses).filter((pass) => allPasses[pass] === true))(
  "they also agree without the pass %s",
  async (pass) => {
    await fc.assert(
      fc.asyncProperty(circuits, (circuit) => expectAgreement(circuit, { passes: { [pass]: false } })),
      seeded(3, 20),
    );
  },
);

import fc from "fast-check";
import { expect, test } from "vitest";
import { simulate } from "../index.ts";
import { formatBits } from "../kernel/probe.ts";
import { circuitModule, circuits, circuitTestbench } from "../testing/random-circuit.ts";

const tracedValues = (kernel) =>
  kernel.design.top.signals
    .filter(({ value }) => value.width > 0)
    .map(({ value, floating }, index) => ({ value, floating, code: `s${index}` }));

/** The changes of each time step as `time code bits`, read through the engine at every step. */
const byReaders = (changes) => ({
  attach(kernel) {
    const last = new Map();
    const read = (node) => (node === undefined ? undefined : kernel.engine.reader(node).logic());
    const afterTimeStep = () => {
      for (const { value, floating, code } of tracedValues(kernel)) {
        const bits = formatBits(value.width, read(value), read(floating)).replace(/^0+(?=.)/, "");
        if (last.get(code) !== bits) changes.push(`${kernel.now} ${code} ${bits}`);
        last.set(code, bits);
      }
    };
    return { afterTimeStep };
  },
});

/** The same from the text that Wasm writes while it runs the clocks. */
const byCapture = (changes) => ({
  attach(kernel) {
    const capture = kernel.engine.capture(tracedValues(kernel));
    const afterTimeStep = () => {
      capture.capture(kernel.now);
      let time;
      for (const line of Buffer.from(capture.take()).toString().split("\n").slice(0, -1)) {
        const [, vector, scalar, code] = /^(?:b([01z]+) |([01z]))(s\d+)$/.exec(line) ?? [];
        if (code === undefined) time = /^#(0|[1-9]\d*)$/.exec(line)![1];
        else changes.push(`${time} ${code} ${(vector ?? scalar).replace(/^0+(?=.)/, "")}`);
      }
    };
    return { afterTimeStep, idleBefore: Infinity, sprintCapture: capture };
  },
});

test("the VCD text from Wasm has exactly the changes that readers see", async () => {
  const property = fc.asyncProperty(circuits, async (circuit) => {
    const module = circuitModule(circuit);
    const [expected, actual] = [[], []];
    await simulate(module, { plugins: [byReaders(expected)] }, circuitTestbench(circuit));
    await simulate(module, { plugins: [byCapture(actual)] }, circuitTestbench(circuit));
    expect(new Set(actual)).toEqual(new Set(expected));
  });
  await fc.assert(property, { seed: 4, numRuns: 30, endOnFailure: true });
});

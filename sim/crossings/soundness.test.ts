import fc from "fast-check";
import { expect, test } from "vitest";
import { flatten } from "../checks/flatten.ts";
import { checkCrossings, simulate } from "../index.ts";
import { circuitModule, circuits, circuitTestbench } from "../testing/random-circuit.ts";
import { analyse } from "./analyse.ts";

test("in random circuits, where nothing is found to cross from a clock, its speed changes nothing", async () => {
  const seen = { apart: 0, crossing: 0 };
  for (const circuit of fc.sample(circuits, { seed: 1, numRuns: 70 })) {
    const module = circuitModule(circuit);
    const { domains, transfers } = analyse(flatten(module.netlist()), {});
    if (domains.all.length < 2) continue;
    expect(domains.all).toEqual(["clkA", "clkB"]);
    if (transfers.some(({ from, claimant }) => from === "clkB" && claimant === undefined)) {
      if (checkCrossings(module).findings.length > 0) seen.crossing++;
      continue;
    }
    seen.apart++;
    // A row has the pad twice, the inputs, and then the registers.
    const ofA = circuit.registers.flatMap(({ clocking }, index) =>
      ["b", "asyncReset", "ownReset"].includes(clocking) ? [] : [2 + circuit.inputs.length + index],
    );
    const historyWith = async (period: number) => {
      const rows = await simulate(
        module,
        { engine: "reference" },
        circuitTestbench({ ...circuit, periods: [circuit.periods[0], period] }),
      );
      return rows.map((row) => ofA.map((port) => row[port]));
    };
    expect(await historyWith(14)).toEqual(await historyWith(1_000_000));
  }
  expect(Math.min(seen.apart, seen.crossing)).toBeGreaterThan(10);
});

import { expect, test } from "vitest";
import { flatten } from "../checks/flatten.ts";
import { clocked, defineModule, input, instance, output, signal, simulate, when } from "../index.ts";
import { allPasses } from "./passes/switches.ts";
import { Program } from "./program.ts";

/** Adds `by` and its own `stride` at each edge. It loads the stride once, so that is idle state afterwards. */
const accumulator = defineModule(
  "accumulator",
  { clk: input(1), load: input(1), by: input(16), sum: output(16, { init: 0 }) },
  (io) => {
    const stride = signal("stride", 16, { init: 0 });
    clocked({ clock: io.clk }, () => {
      when(io.load, () => stride.assign(io.by));
      io.sum.assign(io.sum.add(io.by).add(stride));
    });
  },
);

const seeds = [3, 5, 11];
const bank = defineModule("bank", { clk: input(1), load: input(1), sums: seeds.map(() => output(16)) }, (io) =>
  seeds.forEach((seed, index) => {
    const by = signal(`by${index}`, 16, { init: seed });
    clocked({ clock: io.clk }, () => by.assign(by.mul(3)));
    instance(`copy${index}`, accumulator, { clk: io.clk, load: io.load, by, sum: io.sums[index] });
  }),
);

test.each([0, 4])(
  "copies read the old values of outside registers, and keep their own idle state (%i)",
  (specialiseAfter) =>
    simulate(bank, { passes: { shareAbove: 1, specialiseAfter } }, async (sim, dut) => {
      const clk = sim.clock(dut.clk, { period: "10ns" });
      dut.load.set(1);
      await clk.tick();
      dut.load.set(0);
      await clk.tick(999);
      const expected = seeds.map((seed) => {
        let [sum, by] = [0, seed];
        for (let cycle = 0; cycle < 1000; cycle++, by = (by * 3) % 65_536) sum += by + (cycle === 0 ? 0 : seed);
        return sum % 65_536;
      });
      expect(dut.sums.map((sum) => sum.get())).toEqual(expected);
    }),
);

test.each([
  [1, [1, 3]],
  [7, [1]],
  [0, [1]],
])("with shareAbove at %i, the functions serve %o instances", (shareAbove, copies) => {
  const { domains } = new Program(flatten(bank.netlist()), { ...allPasses, shareAbove });
  expect(domains.edges.map((domain) => domain.copies.length)).toEqual(copies);
});

import { defineModule, input, instance, lit, output, type Bits, type Clocking } from "../../sim/index.ts";
import { checkStages, synchronise, type SynchroniserOptions } from "./bit-synchroniser.ts";

/** Makes a reset for the domain of `clk` from any other: it starts at once, and ends just after an edge. */
export function resetSynchroniser({ stages = 2 }: SynchroniserOptions = {}) {
  checkStages(stages);
  const ports = {
    clk: input(1),
    /** Active high, from any domain, and free of glitches. It acts even while `clk` stands still. */
    rst: input(1),
    /** High from power-up or the rise of `rst`, until `stages` edges have found `rst` low. */
    rst_out: output(1),
  };
  return defineModule("reset_synchroniser", ports, (io) => {
    io.rst_out.assign(synchronise("stage", lit(1, 0), { clock: io.clk, asyncReset: io.rst }, { stages, init: 1 }));
  });
}

/** The clock and reset of one side of a module that has two. */
export const sidePorts = () => ({
  clk: input(1),
  /**
   * Active high, straight from a register or a pin; may be left out. Either side's reset clears both sides at once.
   * Each side starts again once `stages` edges of its own clock have found both resets low, as it does at power-up.
   */
  rst: input(1, { default: 0 }),
});

type Side = { readonly clk: Bits<1>; readonly rst: Bits<1> };
export type SideClocking = Clocking & { readonly asyncReset: Bits<1> };

/** The clocking of each of two sides. Were one reset alone, the other would take the jump of its state for traffic. */
export function resetTogether(sides: Readonly<Record<string, Side>>, stages: number): SideClocking[] {
  const anyReset = Object.values(sides)
    .map(({ rst }) => rst)
    .reduce((a, b) => a.or(b));
  const synchroniser = resetSynchroniser({ stages });
  return Object.entries(sides).map(([name, { clk }]) => ({
    clock: clk,
    asyncReset: instance(`${name}_reset`, synchroniser, { clk, rst: anyReset }).rst_out,
  }));
}

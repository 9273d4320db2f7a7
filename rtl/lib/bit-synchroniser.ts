import {
  clocked,
  crossing,
  defineModule,
  DesignError,
  input,
  output,
  signal,
  type Bits,
  type Clocking,
} from "../../sim/index.ts";

/** The options that every synchroniser takes. */
export interface SynchroniserOptions {
  /** The flip-flops in a row: 2 (the default) or more. */
  readonly stages?: number;
}

export function checkStages(stages: number): void {
  if (!Number.isInteger(stages) || stages < 2)
    throw new DesignError(`a synchroniser needs a whole number of stages from 2 up, but got ${stages}.`);
}

/** Flip-flops in a row, named `name_1` and up. Returns the last. `gray` says why several bits may cross together. */
export function synchronise<W extends number>(
  name: string,
  value: Bits<W>,
  clocking: Clocking,
  { stages = 2, init = 0, gray }: SynchroniserOptions & { readonly init?: number; readonly gray?: string } = {},
): Bits<W> {
  const flops = Array.from({ length: stages }, (_, index) => signal(`${name}_${index + 1}`, value.width, { init }));
  if (gray !== undefined) crossing(flops[0], "gray", gray);
  clocked(clocking, () => flops.forEach((flop, index) => flop.assign(index === 0 ? value : flops[index - 1])));
  return flops[stages - 1];
}

/** Brings one slow level into the domain of `clk`. `q` is `init` at power-up and after a reset. */
export function bitSynchroniser({ stages = 2, init = 0 }: SynchroniserOptions & { readonly init?: 0 | 1 } = {}) {
  checkStages(stages);
  if (init !== 0 && init !== 1) throw new DesignError(`the init of a bit must be 0 or 1, but is ${String(init)}.`);
  const ports = {
    clk: input(1),
    /** Synchronous. May be left out. */
    rst: input(1, { default: 0 }),
    /** Straight from a register or a pin. A level that lasts under two periods of `clk` may be missed. */
    d: input(1),
    /** `d`, `stages` edges later. */
    q: output(1),
  };
  return defineModule("bit_synchroniser", ports, (io) => {
    io.q.assign(synchronise("stage", io.d, { clock: io.clk, reset: io.rst }, { stages, init }));
  });
}

import type { Layout } from "./layout.ts";

/** Byte offsets in the record of a clock. Times are 64-bit integers. */
export const clockRecord = {
  nextEdge: 0,
  /** What to add to `nextEdge` after a rise, and after a fall. */
  highTime: 8,
  lowTime: 16,
  /** The address of the input. */
  input: 24,
  /** For a clock whose falls are left out, the address of the level that `step` last saw; else 0. */
  lastLevel: 28,
  size: 32,
};

/** What the table holds: the capture, two functions of the variant for each run, and last one for each watched value. */
export const tableEntry = {
  capture: 0,
  variant: (run: number): number => 1 + 2 * run,
  variantHolds: (run: number): number => 2 + 2 * run,
};

/** The edges until a run asks whether its variant holds. 0 means that it does. */
export const countdown = { unsure: 1, failed: 16 };

/** The addresses at which the engine and the clock loop exchange their arguments and results. */
export class SprintArguments {
  readonly now: number;
  readonly before: number;
  /** Counts down. */
  readonly stepsLeft: number;
  /** No address, but an entry of the table. */
  readonly firstWatch: number;
  readonly watchesEnd: number;
  /** Unless 0, bits to add to `stepped`: the capture is then called after each time step, and says whether to stop. */
  readonly capturing: number;
  /** Tells the capture what has happened in the time step, in the bits of `step`'s result. */
  readonly stepped: number;
  /** 1 in a sprint whose clocks reach no asynchronous reset or latch other than through a register. */
  readonly loadsMayRest: number;
  /** 1 while none of those is on, and nothing that they depend on has changed. */
  readonly loadsRest: number;
  /** 1 in a sprint that has a variant. */
  readonly usesVariant: number;
  /** A word for each run. */
  readonly countdowns: number;
  /** Counts the delta cycles in which general code ran. */
  readonly misses: number;
  readonly clocks: number;
  readonly clocksEnd: number;

  constructor(layout: Layout, maxClocks: number, runs: number) {
    this.now = layout.allocate(8);
    this.before = layout.allocate(8);
    this.stepsLeft = layout.allocate(4);
    this.firstWatch = tableEntry.variant(runs);
    this.watchesEnd = layout.allocate(4);
    this.capturing = layout.allocate(4);
    this.stepped = layout.allocate(4);
    this.loadsMayRest = layout.allocate(4);
    this.loadsRest = layout.allocate(4);
    this.usesVariant = layout.allocate(4);
    this.countdowns = layout.allocate(4 * runs);
    this.misses = layout.allocate(4);
    this.clocksEnd = layout.allocate(4);
    this.clocks = layout.allocate(maxClocks * clockRecord.size);
  }
}

import type { Assertion } from "../netlist/design.ts";
import type { Expr, MemoryNode, SignalNode } from "../netlist/expression.ts";

/** A value of which some bits may be unknown. Those bits are 0 in `bits`. */
export interface Logic {
  readonly bits: bigint;
  readonly unknown: bigint;
}

/** Reads the present, settled value of one expression. */
export interface Reader {
  /** For at most 53 bits. -1 if any bit is unknown. */
  number(): number;
  logic(): Logic;
}

/** Sets an input or a register, to a value that fits. Returns whether that changed it. */
export type Writer = (value: number | bigint) => boolean;

export interface MemoryAccess {
  read(index: number): Logic;
  write(index: number, value: number | bigint): void;
}

/** A running clock. It toggles `input` at `nextEdge`. */
export interface ClockState {
  readonly input: SignalNode;
  readonly highTime: number;
  readonly lowTime: number;
  level: number;
  nextEdge: number;
}

/** A value of at least 1 bit, with its VCD identifier code of at most 6 characters. */
export interface TracedValue {
  readonly value: Expr;
  /** The bits that show as Z. */
  readonly floating?: Expr;
  readonly code: string;
}

/** Finds the values that changed in a time step, and appends their VCD text to a buffer. */
export interface Capture {
  /** The number of bytes in the buffer. Take them before they pass 256 KiB. */
  readonly waiting: number;
  /** The time of the last `#` line, or -1. */
  readonly lastTime: number;
  /**
   * Appends the line `#time` and a line for each value that differs from the last call, or nothing if none does. The
   * first call appends every value.
   */
  capture(time: number): void;
  /** Empties the buffer. The bytes are valid until the next `capture`. */
  take(): Uint8Array;
}

export interface Sprint {
  readonly now: number;
  readonly clocks: readonly ClockState[];
  /** Run only time steps earlier than this. */
  readonly before: number;
  readonly maxSteps: number;
  /** Stop in the delta cycle in which one of these changes. None depends on a clock other than through a register. */
  readonly watched: readonly Expr[];
  /** One that this engine made, to be called after each time step. */
  readonly capture?: Capture;
}

/** The state of one running circuit. The kernel drives it, one delta cycle at a time. */
export interface Engine {
  reader(value: Expr): Reader;
  writer(state: SignalNode): Writer;
  memory(memory: MemoryNode): MemoryAccess;
  /** Finds the edges, runs what they trigger and applies its writes. Returns false if nothing can have changed. */
  step(): boolean;
  /** Runs what is triggered by `settled`. */
  endTimeStep(): void;
  /** The first assertion that failed. */
  failure(): Assertion | undefined;
  /**
   * Does what the kernel would do for time steps that need no JavaScript, and updates the clocks. Returns the time
   * reached. The last time step may be unfinished, and is left to the kernel from its next delta cycle on.
   */
  sprint?(sprint: Sprint): number;
  /** If the fall of this clock input sets off nothing, a function that stands in for its whole time step. */
  idleFall?(input: SignalNode): (() => void) | undefined;
  /** A capture that can run in a sprint, if the engine has one to give. */
  capture?(values: readonly TracedValue[]): Capture | undefined;
  /** A copy of all state, which `restore` puts into an engine of the same kind and design. */
  save(): SavedState;
  restore(state: SavedState): void;
  /** Ends the use of the engine, and of its readers and writers. */
  release(): void;
}

/** Only the engine that made it knows what is inside. */
export type SavedState = object;

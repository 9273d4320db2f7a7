import { picoseconds, type Duration } from "../kernel/time.ts";
import { InputError } from "../netlist/errors.ts";

/** How GTKWave writes a value. */
export type Radix = "hex" | "decimal" | "signed" | "binary" | "ascii";

/** What a VCD file holds, and how GTKWave first shows it. Paths are written as for `sim.probe`. */
export interface VcdOptions {
  /** The file to write. The `.gtkw` goes beside it. */
  readonly path: string;
  /** The instances, structs, bundles or signals to trace. The default is the whole design. */
  readonly scopes?: readonly string[];
  /** The levels of hierarchy to trace in each scope: 1 is its own signals only. */
  readonly depth?: number;
  /** Memories to trace, entry by entry. */
  readonly memories?: readonly string[];
  /** The start of the time window. */
  readonly from?: Duration;
  /** The end of the time window. */
  readonly to?: Duration;
  /** Draws each delta cycle this long after the one before; `true` is 10 ps. */
  readonly deltas?: boolean | Duration;
  /** What GTKWave shows when it opens: a list of paths, or such lists under headings. */
  readonly show?: readonly string[] | Readonly<Record<string, readonly string[]>>;
  /** By path. The default is hex, and names for an enumeration. */
  readonly radix?: Readonly<Record<string, Radix>>;
  /** The end of the trace at which GTKWave opens: `"start"` is the default. */
  readonly openAt?: "start" | "end";
  /** `false` writes the VCD alone. */
  readonly gtkw?: boolean;
}

/** The times of the options, in picoseconds. A `deltaTime` of 0 records settled values only. */
export interface Timing {
  readonly from: number;
  readonly to: number;
  readonly deltaTime: number;
}

/** Checks the options that need no design. */
export function timingOf({ path, depth = Infinity, from = 0, to, deltas = false }: VcdOptions): Timing {
  if (typeof path !== "string" || path === "") throw new InputError("vcd needs the path of a file.");
  if (depth !== Infinity && !(Number.isInteger(depth) && depth >= 1))
    throw new InputError(`vcd.depth must be a whole number from 1 up, but is ${depth}.`);
  const timing = {
    from: picoseconds(from),
    to: to === undefined ? Infinity : picoseconds(to),
    deltaTime: typeof deltas === "boolean" ? Number(deltas) * 10 : picoseconds(deltas),
  };
  if (timing.to < timing.from) throw new InputError(`vcd.to (${to}) is before vcd.from (${from}).`);
  return timing;
}

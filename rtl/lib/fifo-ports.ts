import { bitsFor, DesignError, input, output, type PortSpec } from "../../sim/index.ts";

/** The depth and the thresholds of a FIFO. */
export interface FifoOptions {
  /** The words that it holds. */
  readonly depth: number;
  /** `almost_full` is high from this level up. The default is `depth - 1`. */
  readonly almostFull?: number;
  /** `almost_empty` is high from this level down. The default is 1. */
  readonly almostEmpty?: number;
}

/** The options with their defaults, checked. */
export function checkFifoOptions({
  depth,
  almostFull = depth - 1,
  almostEmpty = 1,
}: FifoOptions): Required<FifoOptions> {
  if (!Number.isInteger(depth) || depth < 1)
    throw new DesignError(`the depth of a FIFO must be a whole number from 1 up, but is ${depth}.`);
  for (const [name, level] of Object.entries({ almostFull, almostEmpty })) {
    if (!Number.isInteger(level) || level < 0 || level > depth)
      throw new DesignError(`${name} must be a level from 0 to the FIFO's depth of ${depth}, but is ${level}.`);
  }
  return { depth, almostFull, almostEmpty };
}

export const writePorts = <Holds>(data: PortSpec<"input", Holds>, depth: number) => ({
  /** An edge that finds it high stores `data`. Ignored while `full`, even if a word is read at the same edge. */
  enable: input(1),
  data,
  /** No word can be written. */
  full: output(1),
  /** `level` is at least `almostFull`. */
  almost_full: output(1),
  /** From 0 to `depth`, and never below the number of words inside. */
  level: output(bitsFor(depth)),
});

export const readPorts = <Holds>(data: PortSpec<"output", Holds>, depth: number) => ({
  /** An edge that finds it high removes the word on `data`. Ignored while `empty`. */
  enable: input(1),
  /** The oldest word, there without being asked for. It means nothing while `empty`. */
  data,
  /** No word can be read. */
  empty: output(1),
  /** `level` is at most `almostEmpty`. */
  almost_empty: output(1),
  /** From 0 to `depth`, and never above the number of words inside. */
  level: output(bitsFor(depth)),
});

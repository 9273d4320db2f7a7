/** The optimisations. Each can be switched off, and none changes a result. */
export const allPasses = {
  /** Folds constants and wiring, and shares equal expressions. */
  simplify: true,
  /** Turns muxes into branches, so that logic runs only when its result is used. */
  branch: true,
  /** In probes, lets one operand of an `and` or `or` spare the other. */
  shortCircuit: true,
  /** Repeats a value in a few rare branches, in place of computing it ahead of them all. */
  duplicate: true,
  /** Orders the stores so that few registers need a copy of their old value. */
  orderStores: true,
  /** Compiles the independent parts of a large clock domain apart. */
  partition: true,
  /** Instances share their code if they have this many registers in all, and a tenth of that each. 0 is never. */
  shareAbove: 600,
  /** Cuts functions that are too large for V8's optimiser. */
  splitFunctions: true,
  /** Leaves out falling clock edges that nothing sees. */
  skipIdleEdges: true,
  /** After this many edges, compiles the design again without the logic that has been idle. 0 is never. */
  specialiseAfter: 1_000_000,
  /** When it does, turns logic on one narrow value into a look-up table. */
  tabulate: true,
};

export type Passes = Readonly<typeof allPasses>;

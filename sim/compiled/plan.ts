import type { Expr, SignalNode } from "../netlist/expression.ts";

/** What a function must do: all its stores at once, each value computed from the state before any of them. */
export interface Store {
  readonly target: SignalNode;
  readonly value: Expr;
}

/** Straight-line code with branches. Items run in falling order of `rank`. */
export interface Block {
  readonly items: Item[];
  readonly parent?: Branch;
  readonly depth: number;
  /** The estimated share of calls that run it. */
  readonly weight: number;
}

/** A place in the code: an item, or one about to be added. */
export interface Place {
  readonly block: Block;
  readonly rank: number;
}

export type Item = Branch | Compute | Copy | StoreItem;

export interface Branch extends Place {
  readonly kind: "branch";
  readonly condition: Expr;
  /** For a condition of 0, then of 1. */
  readonly arms: Block[];
}

/** Evaluates a node. For state, it keeps the old value for readers that come after a store. */
export interface Compute extends Place {
  readonly kind: "compute";
  readonly node: Expr;
}

/** Gives a mux the value of the operand that the branches around it have chosen. */
export interface Copy extends Place {
  readonly kind: "copy";
  readonly node: Expr;
  readonly from: Expr;
}

export interface StoreItem extends Place, Store {
  readonly kind: "store";
}

export interface Plan {
  readonly body: Block;
  /** The items that must read the kept value of some state, and not memory. */
  readonly readsKept: Map<Expr, Set<Item>>;
}

/** The innermost block around two places, with their ranks in it. */
export function meet(a: Place, b: Place): { block: Block; a: Place; b: Place } {
  while (a.block !== b.block) {
    const [outerA, outerB] = [a.block.parent, b.block.parent];
    if (outerA !== undefined && a.block.depth >= b.block.depth) a = outerA;
    else if (outerB !== undefined) b = outerB;
  }
  return { block: a.block, a, b };
}

/** The last place that comes before, or holds, all the given ones. */
export const commonPlace = (places: readonly Place[]): Place =>
  places.reduce((sofar, next) => {
    const { a, b } = meet(sofar, next);
    return a.rank >= b.rank ? a : b;
  });

/** The value that the branches around a block give to a condition. */
export function knownIn(block: Block, condition: Expr): number | undefined {
  if (condition.op === "const") return Number(condition.value);
  for (let inner = block; inner.parent !== undefined; inner = inner.parent.block) {
    if (inner.parent.condition === condition) return inner.parent.arms.indexOf(inner);
  }
  return undefined;
}

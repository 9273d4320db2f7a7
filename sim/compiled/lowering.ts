import { mux } from "../netlist/build.ts";
import type { Expr, SignalNode } from "../netlist/expression.ts";
import type { Layout } from "./layout.ts";
import type { Passes } from "./passes/switches.ts";
import type { Words } from "./passes/words.ts";
import type { Store } from "./plan.ts";

export interface Lowering {
  readonly layout: Layout;
  readonly passes: Passes;
  /** A value of the design, as simplified words. */
  words(node: Expr): Words;
  /** For a value built from such words. */
  simplify(node: Expr): Expr;
}

/** Returns a function that adds a store to a new slot, made whenever `condition` is high. */
export const noter =
  (lowering: Lowering) =>
  (stores: Store[], value: Expr, condition?: Expr, name?: string): SignalNode => {
    const target = lowering.layout.newSlot(value.width, name);
    stores.push({ target, value: lowering.simplify(condition === undefined ? value : mux(condition, value, target)) });
    return target;
  };

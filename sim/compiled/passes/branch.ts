// Decides which muxes become branches.
import type { Expr } from "../../netlist/expression.ts";
import { operandsOf } from "./words.ts";

/** Deeper muxes are evaluated without a branch, which bounds every recursion over blocks. */
export const maxBranchDepth = 160;

/** The work, in operations, that a branch must be able to skip. */
const worthSkipping = 3;

/** Constants and state are read where they are used. */
export const isLeaf = ({ op }: Expr): boolean => op === "const" || op === "signal";

/** A guess at how often a condition is high. */
export function likelihood(condition: Expr, depth = 0): number {
  const [a, b] = condition.args;
  if (depth > 3) return 0.5;
  switch (condition.op) {
    case "not":
      return 1 - likelihood(a, depth + 1);
    case "and":
      return likelihood(a, depth + 1) * likelihood(b, depth + 1);
    case "or":
      return 1 - (1 - likelihood(a, depth + 1)) * (1 - likelihood(b, depth + 1));
    case "eq":
      return a.width <= 2 ? 0.25 : 0.15;
    default:
      return 0.5;
  }
}

/** Whether one branch for these muxes, which share their condition, beats evaluating both sides of each. */
export function isWorthBranching(muxes: readonly Expr[], waitingUsers: (node: Expr) => number): boolean {
  if (muxes.length >= worthSkipping) return true;
  let work = 0;
  for (const side of [1, 2]) {
    // Counts the nodes that only this side uses.
    const reached = new Map<Expr, number>();
    const edges = muxes.map((mux) => mux.args[side]);
    for (const node of edges) {
      if (isLeaf(node)) continue;
      const users = (reached.get(node) ?? 0) + 1;
      reached.set(node, users);
      if (users < waitingUsers(node)) continue;
      work += node.op === "div" || node.op === "rem" || node.op === "read" ? worthSkipping : 1;
      if (work >= worthSkipping) return true;
      for (const operand of operandsOf(node)) edges.push(operand);
    }
  }
  return false;
}

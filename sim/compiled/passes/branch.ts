// Decides which muxes become branches.
import type { Expr } from "../../netlist/expression.ts";
import { operandsOf } from "./words.ts";

/** Deeper muxes are evaluated without a branch, which bounds every recursion over blocks. */
export const maxBranchDepth = 160;

/** Keeps the search for the work that a branch skips short. */
const maxSurveyed = 400;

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

/** The operations that evaluating a node takes. */
function workOf(node: Expr): number {
  if (node.op === "div" || node.op === "rem") return 20;
  return node.op === "cat"
    ? 2 * node.args.length - 2
    : node.op === "read" || node.op === "mux" || node.op === "slice"
      ? 2
      : 1;
}

/**
 * Whether one branch for these muxes, whose shared condition is high with likelihood `high`, beats evaluating both
 * sides of each. `missCost` is what a mispredicted branch costs, in operations.
 */
export function isWorthBranching(
  muxes: readonly Expr[],
  high: number,
  missCost: number,
  waitingUsers: (node: Expr) => number,
): boolean {
  const cost = (missCost === 0 ? 2 : 1.5) + missCost * Math.min(high, 1 - high);
  let saved = muxes.length;
  for (const [side, skipped] of [
    [1, 1 - high],
    [2, high],
  ]) {
    // Counts the nodes that only this side uses.
    const reached = new Map<Expr, number>();
    const edges = muxes.map((mux) => mux.args[side]);
    for (const node of edges) {
      if (saved > cost) return true;
      if (node.op === "signal") saved += skipped;
      if (isLeaf(node) || edges.length > maxSurveyed) continue;
      const users = (reached.get(node) ?? 0) + 1;
      reached.set(node, users);
      if (users < waitingUsers(node)) continue;
      saved += skipped * workOf(node);
      for (const operand of operandsOf(node)) edges.push(operand);
    }
  }
  return saved > cost;
}

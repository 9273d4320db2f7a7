import { allOnes, mux, zeros } from "../../netlist/build.ts";
import type { Expr } from "../../netlist/expression.ts";
import { rewriter } from "../../netlist/walk.ts";
import type { Store } from "../plan.ts";
import { likelihood } from "./branch.ts";

const [low, high] = [zeros(1), allOnes(1)];
/** An operand with less logic behind it is not worth skipping. */
const leastSkipped = 6;

/** Turns a 1-bit `and` or `or` into a mux on the operand that decides it most cheaply, so that it may become a branch. */
export function shortCircuit(stores: readonly Store[]): Store[] {
  const rewritten = rewriter<{ node: Expr; size: number }>((node, operands) => {
    const args = operands.map((operand) => operand.node);
    const size = Math.min(
      1000,
      operands.reduce((sum, operand) => sum + operand.size, node.op === "const" ? 0 : 1),
    );
    if (node.width === 1 && (node.op === "and" || node.op === "or")) {
      const decides = (side: number): number =>
        node.op === "or" ? likelihood(node.args[side]) : 1 - likelihood(node.args[side]);
      const saving = (side: number): number => decides(side) * operands[1 - side].size;
      const first = saving(0) >= saving(1) ? 0 : 1;
      if (saving(first) >= leastSkipped) {
        const [condition, other] = [args[first], args[1 - first]];
        return { node: node.op === "and" ? mux(condition, other, low) : mux(condition, high, other), size };
      }
    }
    return { node: args.every((arg, index) => arg === node.args[index]) ? node : { ...node, args }, size };
  });
  return stores.map(({ target, value }) => ({ target, value: rewritten(value).node }));
}

import { ones } from "../../netlist/bigint.ts";
import type { Expr } from "../../netlist/expression.ts";
import type { Samples } from "./samples.ts";

/** A node with the value that it is expected to keep. */
export type Expectation = readonly [node: Expr, value: bigint];

/**
 * Finds few and early nodes whose steady values imply all the given expectations. A bus that does not write, say,
 * implies that none of its registers changes. Whatever the samples are, the implication is exact.
 */
export function sufficientFor(expectations: readonly Expectation[], samples: Samples): Expectation[] {
  const chosen: Expectation[] = [];
  const implied = new Map<Expr, bigint>();
  const isSteadyAt = (node: Expr, value: bigint): boolean => samples.steadyValue(node) === value;

  function causesOf([node, value]: Expectation): Expectation[] | undefined {
    const [a, b, c] = node.args;
    if (node.op === "const") return node.value === value ? [] : undefined;
    if (node.op === "not") return [[a, value ^ ones(node.width)]];
    if (node.op === "and" || node.op === "or") {
      const dominant = node.op === "and" ? 0n : ones(node.width);
      if (value === (dominant ^ ones(node.width)))
        return [
          [a, value],
          [b, value],
        ];
      const cause =
        node.args.find((arg) => implied.get(arg) === dominant) ?? node.args.find((arg) => isSteadyAt(arg, dominant));
      return value === dominant && cause !== undefined ? [[cause, value]] : undefined;
    }
    if (node.op !== "mux") return undefined;
    const level = samples.steadyValue(a);
    const bothArms: Expectation[] = [
      [b, value],
      [c, value],
    ];
    const isFree = (arm: Expr): boolean => implied.get(arm) === value || (arm.op === "const" && arm.value === value);
    if (isFree(b) && isFree(c)) return [];
    if (level !== undefined)
      return [
        [a, level],
        [level === 1n ? b : c, value],
      ];
    return isSteadyAt(b, value) && isSteadyAt(c, value) ? bothArms : undefined;
  }

  const work = expectations.toReversed();
  for (let next = work.pop(); next !== undefined; next = work.pop()) {
    if (implied.get(next[0]) === next[1]) continue;
    const causes = implied.has(next[0]) ? undefined : causesOf(next);
    if (!implied.has(next[0])) implied.set(next[0], next[1]);
    if (causes === undefined) chosen.push(next);
    else work.push(...causes.reverse());
  }
  return chosen;
}

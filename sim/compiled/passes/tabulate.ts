import { read, constant } from "../../netlist/build.ts";
import type { Expr } from "../../netlist/expression.ts";
import { cached, postOrder, rewriter } from "../../netlist/walk.ts";
import type { Logic } from "../../kernel/engine.ts";
import { evaluate, known } from "../../reference/logic.ts";
import { wordBits, type Layout } from "../layout.ts";
import type { Store } from "../plan.ts";

const maxIndexBits = 6;
/** Less logic than this is cheaper than a load. */
const leastReplaced = 3;

/** A node that is a function of one narrow value, with the number of operations that takes. */
interface Dependence {
  readonly index: Expr;
  readonly size: number;
}

/** Replaces logic that depends on one narrow value, such as the decoding of a state or an opcode, by a look-up table. */
export function tabulate(stores: readonly Store[], layout: Layout): Store[] {
  const dependences = new Map<Expr, Dependence>();
  for (const node of postOrder(stores.map(({ value }) => value))) {
    const operands = node.args.filter(({ op }) => op !== "const");
    const found = operands.map((operand) => dependences.get(operand) ?? { index: operand, size: 0 });
    if (found.length === 0 || node.op === "read" || node.width > wordBits) continue;
    const [{ index }] = found;
    if (index.width > maxIndexBits || found.some((other) => other.index !== index)) continue;
    dependences.set(node, { index, size: found.reduce((sum, { size }) => sum + size, 1) });
  }

  const evaluators = new Map<Expr, ((node: Expr) => Logic)[]>();
  const evaluatorsFor = (index: Expr): ((node: Expr) => Logic)[] =>
    cached(evaluators, index, () =>
      Array.from({ length: 2 ** index.width }, (_, value) =>
        rewriter<Logic>(
          (node, args) =>
            node.op === "const"
              ? known(node.value)
              : node.op === "signal" || node.op === "read" || node === index
                ? known(BigInt(value))
                : evaluate(node, args),
          (node) => (node === index ? [] : node.args),
        ),
      ),
    );

  const tableIndex = (node: Expr): Expr | undefined => {
    const dependence = dependences.get(node);
    return dependence !== undefined && dependence.size >= leastReplaced ? dependence.index : undefined;
  };
  const rewritten = rewriter<Expr>(
    (node, args) => {
      const index = tableIndex(node);
      if (index === undefined) return args.every((arg, place) => arg === node.args[place]) ? node : { ...node, args };
      const values = evaluatorsFor(index).map((valueOf) => valueOf(node).bits);
      return values.every((value) => value === values[0])
        ? constant(node.width, values[0])
        : read(layout.newTable(node.width, values), args[0]);
    },
    (node) => {
      const index = tableIndex(node);
      return index === undefined ? node.args : [index];
    },
  );
  return stores.map(({ target, value }) => ({ target, value: rewritten(value) }));
}

import { read, constant } from "../../netlist/build.ts";
import type { Expr, MemoryNode } from "../../netlist/expression.ts";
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

type Replacement = { readonly constant: Expr } | { readonly table: MemoryNode; readonly index: Expr } | null;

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

  const replacements = new Map<Expr, Replacement>();
  const replacementOf = (node: Expr): Replacement =>
    cached(replacements, node, () => {
      const dependence = dependences.get(node);
      if (dependence === undefined || dependence.size < leastReplaced) return null;
      const values = evaluatorsFor(dependence.index).map((valueOf) => valueOf(node).bits);
      if (values.every((value) => value === values[0])) return { constant: constant(node.width, values[0]) };
      const table = layout.table(node.width, values);
      return table === undefined ? null : { table, index: dependence.index };
    });
  const rewritten = rewriter<Expr>(
    (node, args) => {
      const replacement = replacementOf(node);
      if (replacement === null) return args.every((arg, place) => arg === node.args[place]) ? node : { ...node, args };
      return "table" in replacement ? read(replacement.table, args[0]) : replacement.constant;
    },
    (node) => {
      const replacement = replacementOf(node);
      return replacement === null ? node.args : "table" in replacement ? [replacement.index] : [];
    },
  );
  return stores.map(({ target, value }) => ({ target, value: rewritten(value) }));
}

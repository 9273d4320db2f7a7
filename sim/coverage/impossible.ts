import type { Logic } from "../kernel/engine.ts";
import type { Expr } from "../netlist/expression.ts";
import { cached, rewriter } from "../netlist/walk.ts";
import { evaluate, known } from "../reference/logic.ts";
import type { FixedBits } from "./constants.ts";

/** The value of a node for each value that one narrow `subject` can have. */
interface Table {
  readonly subject: Expr;
  readonly rows: readonly Logic[];
}

const maxSubjectWidth = 6;

/**
 * Returns a test for conditions that can never hold. Beyond constants, it sees terms that contradict each other about
 * one narrow value, such as the path past arms that leave no value out.
 */
export function impossibility(fixed: FixedBits): (condition: Expr) => boolean {
  function ownTable(subject: Expr): Table | null {
    if (subject.width > maxSubjectWidth) return null;
    const { bits, unknown } = fixed(subject);
    const values = Array.from({ length: 2 ** subject.width }, (_, value) => BigInt(value));
    return { subject, rows: values.filter((value) => (value & ~unknown) === bits).map(known) };
  }

  const tableOf = rewriter<Table | null>((node, tables) => {
    if (node.op === "const" || fixed(node).unknown === 0n) return null;
    if (node.op === "signal" || node.op === "read") return ownTable(node);
    const varying = tables.filter((_, index) => fixed(node.args[index]).unknown !== 0n);
    const first = varying.at(0) ?? null;
    if (first === null || varying.some((table) => table?.subject !== first.subject)) return ownTable(node);
    const operands = (row: number): Logic[] => node.args.map((arg, index) => tables[index]?.rows[row] ?? fixed(arg));
    return { subject: first.subject, rows: first.rows.map((_, row) => evaluate(node, operands(row))) };
  });

  return (condition) => {
    const possible = new Map<Expr, boolean[]>();
    const terms = new Set([condition]);
    for (const term of terms) {
      const { bits, unknown } = fixed(term);
      if ((bits | unknown) === 0n) return true;
      if (term.op === "and") for (const arg of term.args) terms.add(arg);
      const table = tableOf(term);
      if (table === null) continue;
      const rows = cached(possible, table.subject, () => table.rows.map(() => true));
      table.rows.forEach((value, row) => (rows[row] &&= value.bits === 1n));
      if (!rows.includes(true)) return true;
    }
    return false;
  };
}

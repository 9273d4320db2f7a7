import { arithmetic, cat, mux, not, partsOf, shift, slice, withArgs, zeros } from "../netlist/build.ts";
import { DesignError } from "../netlist/errors.ts";
import type { Expr } from "../netlist/expression.ts";
import { entry } from "../netlist/walk.ts";

type Bit = readonly [node: Expr, index: number];
type GetBits = (node: Expr, lo: number, width: number) => Expr;

/**
 * Rebuilds nodes that depend on each other as whole words from their single bits, and adds them to `resolved`,
 * which already has all else that they read. Throws if some bit depends on itself.
 */
export function resolveBitByBit(
  members: readonly Expr[],
  wires: ReadonlyMap<Expr, Expr>,
  resolved: Map<Expr, Expr>,
): void {
  const bits = new Map(members.map((node) => [node, new Array<Expr | "open" | undefined>(node.width)]));

  /** Builds a bit, or else lists those that it still needs. */
  function attempt([node, index]: Bit): Expr | Bit[] {
    const missing: Bit[] = [];
    const get: GetBits = (operand, lo, width) => {
      const known = bits.get(operand);
      if (known === undefined) return slice(entry(resolved, operand), lo, width);
      const parts = Array.from({ length: width }, (_, offset) => {
        const bit = known[lo + offset];
        if (bit !== undefined && bit !== "open") return bit;
        missing.push([operand, lo + offset]);
        return zeros(1);
      });
      return cat(parts.reverse());
    };
    const built = node.op === "signal" ? get(entry(wires, node), index, 1) : bitOf(node, index, get);
    return missing.length > 0 ? missing : built;
  }

  const path: Bit[] = [];
  const needs: Bit[][] = [
    members.flatMap((node) => Array.from({ length: node.width }, (_, index): Bit => [node, index])),
  ];
  while (needs.length > 0) {
    const needed = needs[needs.length - 1].pop();
    if (needed === undefined) needs.pop();
    const bit = needed ?? path.pop();
    if (bit === undefined) break;
    const known = entry(bits, bit[0]);
    if (needed !== undefined && known[bit[1]] === "open") throw loopError(path, bit);
    if (needed !== undefined && known[bit[1]] !== undefined) continue;
    const result = attempt(bit);
    known[bit[1]] = Array.isArray(result) ? "open" : result;
    if (Array.isArray(result)) {
      path.push(bit);
      needs.push(result);
    }
  }
  for (const [node, known] of bits) resolved.set(node, cat(known.filter((bit) => typeof bit === "object").reverse()));
}

/** One bit of a node, from just the operand bits that it depends on. */
function bitOf(node: Expr, index: number, get: GetBits): Expr {
  const [a, b, c] = node.args;
  const all = (operand: Expr): Expr => get(operand, 0, operand.width);
  const upToHere = (operand: Expr): Expr => get(operand, 0, index + 1);
  switch (node.op) {
    case "not":
      return not(get(a, index, 1));
    case "and":
    case "or":
    case "xor":
      return arithmetic(node.op, get(a, index, 1), get(b, index, 1));
    case "add":
    case "sub":
    case "mul":
      return slice(arithmetic(node.op, upToHere(a), upToHere(b)), index, 1);
    case "mux":
      return mux(all(a), get(b, index, 1), get(c, index, 1));
    case "slice":
      return get(a, node.lo + index, 1);
    case "sext":
      return get(a, Math.min(index, a.width - 1), 1);
    case "cat":
      return cat(
        partsOf(node).map((part) =>
          part.lo <= index && index < part.lo + part.node.width ? get(part.node, index - part.lo, 1) : zeros(0),
        ),
      );
    case "shl":
      if (b.op !== "const") return slice(shift("shl", upToHere(a), all(b)), index, 1);
      return b.value > index ? zeros(1) : get(a, index - Number(b.value), 1);
    case "shr":
    case "sra":
      if (b.op !== "const") return slice(shift(node.op, get(a, index, a.width - index), all(b)), 0, 1);
      if (b.value < a.width - index) return get(a, index + Number(b.value), 1);
      return node.op === "shr" ? zeros(1) : get(a, a.width - 1, 1);
    default:
      return slice(withArgs(node, node.args.map(all)), index, 1);
  }
}

function loopError(path: readonly Bit[], closing: Bit): DesignError {
  const loop = path.slice(path.findIndex(([node, index]) => node === closing[0] && index === closing[1]));
  const steps = loop.reverse().flatMap(([node, index]) => {
    if (node.op !== "signal") return [];
    return [{ name: node.width === 1 ? node.name : `bit ${index} of ${node.name}`, at: node.at }];
  });
  const lines = steps.slice(0, 20).map(({ name, at }) => `  ${name} (${at.toString()}), which feeds`);
  if (steps.length > lines.length) lines.push(`  ${steps.length - lines.length} more signals, which feed`);
  return new DesignError(
    `combinational loop:\n${lines.join("\n")}\n  ${steps[0].name} again.\nBreak it with a register, in clocked().`,
    steps[0].at,
  );
}

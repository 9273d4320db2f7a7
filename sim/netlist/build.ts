// Constructors of expression nodes. They remove 0-bit operands and flatten wiring, and optimise nothing else.
import { bitsOf, ones } from "./bigint.ts";
import type { Arithmetic, Comparison, Constant, Expr, MemoryNode, Reduction, Shift } from "./expression.ts";

export const noArgs: readonly Expr[] = [];

export const constant = (width: number, value: bigint, unknown = false): Constant => ({
  op: "const",
  width,
  args: noArgs,
  value,
  unknown,
});

export const zeros = (width: number): Constant => constant(width, 0n);
export const allOnes = (width: number): Constant => constant(width, ones(width));
export const unknown = (width: number): Constant => constant(width, 0n, true);
export const isConstant = (node: Expr, value: bigint): boolean =>
  node.op === "const" && !node.unknown && node.value === value;

export const not = (a: Expr): Expr => (a.width === 0 ? a : { op: "not", width: a.width, args: [a] });

export const arithmetic = (op: Arithmetic, a: Expr, b: Expr): Expr =>
  a.width === 0 ? a : { op, width: a.width, args: [a, b] };

export const and = (a: Expr, b: Expr): Expr => arithmetic("and", a, b);
export const or = (a: Expr, b: Expr): Expr => arithmetic("or", a, b);
export const xor = (a: Expr, b: Expr): Expr => arithmetic("xor", a, b);

export const compare = (op: Comparison, a: Expr, b: Expr): Expr =>
  a.width === 0 ? constant(1, op === "eq" ? 1n : 0n) : { op, width: 1, args: [a, b] };

export const shift = (op: Shift, a: Expr, count: Expr): Expr =>
  a.width === 0 || count.width === 0 ? a : { op, width: a.width, args: [a, count] };

export const reduce = (op: Reduction, a: Expr): Expr => (a.width === 0 ? zeros(1) : { op, width: 1, args: [a] });

export const mux = (condition: Expr, ifOne: Expr, ifZero: Expr): Expr =>
  ifOne === ifZero || ifOne.width === 0 ? ifOne : { op: "mux", width: ifOne.width, args: [condition, ifOne, ifZero] };

export const read = (memory: MemoryNode, address: Expr): Expr =>
  memory.width === 0
    ? zeros(0)
    : { op: "read", width: memory.width, args: [address.width === 0 ? zeros(1) : address], memory };

export const zext = (a: Expr, width: number): Expr => cat([zeros(width - a.width), a]);

export function sext(a: Expr, width: number): Expr {
  if (a.width === 0) return zeros(width);
  return a.width === width ? a : { op: "sext", width, args: [a] };
}

export function slice(a: Expr, lo: number, width: number): Expr {
  for (;;) {
    if (width === 0) return zeros(0);
    if (width === a.width) return a;
    if (a.op === "const") return constant(width, bitsOf(a.value, lo, width), a.unknown);
    if (a.op === "slice") {
      lo += a.lo;
      a = a.args[0];
      continue;
    }
    const part =
      a.op === "cat" ? partsOf(a).find((at) => at.lo <= lo && lo + width <= at.lo + at.node.width) : undefined;
    if (part === undefined) return { op: "slice", width, args: [a], lo };
    lo -= part.lo;
    a = part.node;
  }
}

/** The parts of a concatenation with their positions, lowest first. Any other node is its own only part. */
export function partsOf(node: Expr): { node: Expr; lo: number }[] {
  let next = 0;
  return (node.op === "cat" ? node.args.toReversed() : [node]).map((part) => {
    next += part.width;
    return { node: part, lo: next - part.width };
  });
}

/** Joins parts listed from high to low. */
export function cat(parts: readonly Expr[]): Expr {
  const args = parts.filter((part) => part.width > 0);
  if (args.length <= 1) return args[0] ?? zeros(0);
  return { op: "cat", width: args.reduce((sum, part) => sum + part.width, 0), args };
}

/** The operation of `node` on other operands of the same widths. */
export function withArgs(node: Expr, args: readonly Expr[]): Expr {
  if (args.every((arg, index) => arg === node.args[index])) return node;
  switch (node.op) {
    case "const":
    case "signal":
      return node;
    case "slice":
      return slice(args[0], node.lo, node.width);
    case "read":
      return read(node.memory, args[0]);
    default:
      return { op: node.op, width: node.width, args };
  }
}

/** The bits of a mask with one bit a lane, repeated over `width` bits. */
export function spreadLanes(mask: Expr, width: number): Expr {
  if (mask.width === width) return mask;
  const lanes = Array.from({ length: mask.width }, (_, lane) => sext(slice(mask, lane, 1), width / mask.width));
  return cat(lanes.reverse());
}

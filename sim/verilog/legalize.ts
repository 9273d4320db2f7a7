// Rewrites expressions so that each operation means in Verilog what it means in the netlist.
import type { Logic } from "../kernel/engine.ts";
import { bitsFor, ones } from "../netlist/bigint.ts";
import * as build from "../netlist/build.ts";
import type { Expr, MemoryNode, Shift } from "../netlist/expression.ts";
import { rewriter } from "../netlist/walk.ts";
import { allUnknown, evaluate, known, same as isSame } from "../reference/logic.ts";
import type { Block } from "./blocks.ts";

const { allOnes, cat, compare, constant, mux, slice, zeros } = build;

/** An address as an index of the memory's own width, and the test for its range if it needs one. */
export function addressing({ depth }: MemoryNode, address: Expr): { index: Expr; inRange?: Expr } {
  const width = Math.max(bitsFor(depth - 1), 1);
  if (address.op === "const")
    return address.value < depth
      ? { index: constant(width, address.value) }
      : { index: zeros(width), inRange: zeros(1) };
  const index = address.width > width ? slice(address, 0, width) : build.zext(address, width);
  if (2 ** address.width <= depth) return { index };
  return { index, inRange: compare("lt", address, constant(address.width, BigInt(depth))) };
}

/** The tools disagree on counts that do not fit an integer. */
function shifted(op: Shift, value: Expr, count: Expr): Expr {
  const bits = bitsFor(value.width);
  const allOut = constant(bits, BigInt(value.width));
  if (count.op === "const")
    return count.value === 0n ? value : build.shift(op, value, count.value > value.width ? allOut : count);
  if (count.width < 32) return build.shift(op, value, count);
  const tooFar = build.reduce("any", slice(count, bits, count.width - bits));
  return build.shift(op, value, mux(tooFar, allOut, slice(count, 0, bits)));
}

function legal(node: Expr, args: Expr[], isAlways: (node: Expr, value: bigint) => boolean): Expr {
  const [a, b] = args;
  const same = build.withArgs(node, args);
  switch (node.op) {
    case "div":
    case "rem": {
      const byZero = node.op === "div" ? allOnes(node.width) : a;
      // Above 64 bits, Icarus 11 gets a division by one wrong.
      const needsOne = node.op === "div" && node.width > 64;
      if (b.op === "const") return b.value === 0n ? byZero : needsOne && b.value === 1n ? a : same;
      const result = needsOne ? mux(compare("eq", b, constant(b.width, 1n)), a, same) : same;
      return mux(compare("eq", b, zeros(b.width)), byZero, result);
    }
    case "shl":
    case "shr":
    case "sra":
      return shifted(node.op, a, b);
    case "lt":
      // Verilator warns of a comparison that can never hold, as it will in the corner cases of a generator.
      return isAlways(b, 0n) || isAlways(a, ones(a.width)) ? zeros(1) : same;
    case "sext":
      return a.width === 1 ? same : cat([build.sext(slice(a, a.width - 1, 1), node.width - a.width), a]);
    case "read": {
      const { index, inRange } = addressing(node.memory, a);
      const entry = build.read(node.memory, index);
      return inRange === undefined ? entry : mux(inRange, entry, zeros(node.width));
    }
    default:
      return same;
  }
}

export function legalizer(blocks: readonly Block[]): (root: Expr) => Expr {
  const wires = new Map<Expr, Logic>();
  const knownBits = rewriter<Logic>((node, args) => {
    if (node.op === "const") return known(node.value);
    if (node.op === "signal" || node.op === "read") return wires.get(node) ?? allUnknown(node.width);
    return evaluate(node, args);
  });
  for (const { target, value } of blocks.filter((block) => block.kind === "assign"))
    if (target.width === target.signal.width) wires.set(target.signal, knownBits(value));
  const isAlways = (node: Expr, value: bigint): boolean => isSame(knownBits(node), known(value));
  return rewriter((node, args) => legal(node, args, isAlways));
}

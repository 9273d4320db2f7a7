// The meaning of every operator. Where operands have unknown bits, a result bit is known only if no choice for them
// could change it; the converse need not hold.
import type { Logic } from "../kernel/engine.ts";
import { bitsOf, ones, parityOf } from "../netlist/bigint.ts";
import type { Operation, Slice } from "../netlist/expression.ts";

export const known = (bits: bigint): Logic => ({ bits, unknown: 0n });
export const allUnknown = (width: number): Logic => ({ bits: 0n, unknown: ones(width) });
export const same = (a: Logic, b: Logic): boolean => a.bits === b.bits && a.unknown === b.unknown;

const logic = (bits: bigint, unknown: bigint): Logic => ({ bits: bits & ~unknown, unknown });
const truth = (value: boolean): Logic => known(value ? 1n : 0n);

export const not = (a: Logic, width: number): Logic => logic(a.bits ^ ones(width), a.unknown);
export const and = (a: Logic, b: Logic): Logic =>
  logic(a.bits & b.bits, (a.unknown | b.unknown) & (a.bits | a.unknown) & (b.bits | b.unknown));
export const or = (a: Logic, b: Logic): Logic => logic(a.bits | b.bits, (a.unknown | b.unknown) & ~(a.bits | b.bits));

/** Each bit from `ifOne` or `ifZero`, as the same bit of `select` says; where that is unknown, what both agree on. */
export function blend(select: Logic, ifOne: Logic, ifZero: Logic): Logic {
  const either = ifOne.unknown | ifZero.unknown | (ifOne.bits ^ ifZero.bits);
  const unknown = (select.bits & ifOne.unknown) | (~select.bits & ifZero.unknown) | (select.unknown & either);
  return logic((select.bits & ifOne.bits) | (~select.bits & ifZero.bits), unknown);
}

export function mux(condition: Logic, ifOne: Logic, ifZero: Logic): Logic {
  if (condition.unknown === 0n) return condition.bits === 1n ? ifOne : ifZero;
  return blend({ bits: 0n, unknown: -1n }, ifOne, ifZero);
}

/** Applies a rearrangement of bits to a value and to its unknowns alike. */
const moved = (a: Logic, width: number, move: (bits: bigint) => bigint): Logic =>
  logic(move(a.bits) & ones(width), move(a.unknown) & ones(width));

/** A carry spoils every bit from the lowest unknown one upwards. */
const carried = (bits: bigint, doubt: bigint, width: number): Logic =>
  logic(bits & ones(width), (doubt | -doubt) & ones(width));

const places = (count: Logic, width: number): bigint => (count.bits < width ? count.bits : BigInt(width));

export function evaluate(node: Operation | Slice, args: readonly Logic[]): Logic {
  const [a, b, c] = args;
  const { width } = node;
  const operandWidth = node.args[0].width;
  const doubt = a.unknown | (args.length > 1 ? b.unknown : 0n);

  switch (node.op) {
    case "not":
      return not(a, width);
    case "and":
      return and(a, b);
    case "or":
      return or(a, b);
    case "xor":
      return logic(a.bits ^ b.bits, doubt);
    case "add":
      return carried(a.bits + b.bits, doubt, width);
    case "sub":
      return carried(a.bits - b.bits, doubt, width);
    case "mul":
      return carried(a.bits * b.bits, doubt, width);
    case "div":
      return doubt !== 0n ? allUnknown(width) : known(b.bits === 0n ? ones(width) : a.bits / b.bits);
    case "rem":
      return doubt !== 0n ? allUnknown(width) : known(b.bits === 0n ? a.bits : a.bits % b.bits);
    case "eq":
      return ((a.bits ^ b.bits) & ~doubt) !== 0n ? truth(false) : doubt !== 0n ? allUnknown(1) : truth(true);
    case "lt":
      return doubt !== 0n ? allUnknown(1) : truth(a.bits < b.bits);
    case "slt":
      return doubt !== 0n
        ? allUnknown(1)
        : truth(BigInt.asIntN(operandWidth, a.bits) < BigInt.asIntN(operandWidth, b.bits));
    case "shl":
      return b.unknown !== 0n ? allUnknown(width) : moved(a, width, (bits) => bits << places(b, width));
    case "shr":
      return b.unknown !== 0n ? allUnknown(width) : moved(a, width, (bits) => bits >> places(b, width));
    case "sra":
      return b.unknown !== 0n
        ? allUnknown(width)
        : moved(a, width, (bits) => BigInt.asIntN(operandWidth, bits) >> places(b, width));
    case "any":
      return a.bits !== 0n ? truth(true) : doubt !== 0n ? allUnknown(1) : truth(false);
    case "parity":
      return doubt !== 0n ? allUnknown(1) : known(parityOf(a.bits));
    case "sext":
      return moved(a, width, (bits) => BigInt.asIntN(operandWidth, bits));
    case "slice":
      return moved(a, width, (bits) => bitsOf(bits, node.lo, width));
    case "mux":
      return mux(a, b, c);
    case "cat":
      return args.reduce((high, low, index) => {
        const lowWidth = BigInt(node.args[index].width);
        return { bits: (high.bits << lowWidth) | low.bits, unknown: (high.unknown << lowWidth) | low.unknown };
      });
  }
}

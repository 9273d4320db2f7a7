import { bit, bits, rotateRight } from "./encoding.ts";

export interface Flags {
  readonly n: boolean;
  readonly z: boolean;
  readonly c: boolean;
  readonly v: boolean;
}

/** A shifter operand and its carry out. */
export type Shifted = readonly [value: number, carry: boolean];

export function conditionPassed(condition: number, { n, z, c, v }: Flags): boolean {
  const [eq, ne, cs, cc, mi, pl, vs, vc] = [z, !z, c, !c, n, !n, v, !v];
  const [hi, ls, ge, lt, gt, le] = [c && !z, !c || z, n === v, n !== v, !z && n === v, z || n !== v];
  return [eq, ne, cs, cc, mi, pl, vs, vc, hi, ls, ge, lt, gt, le, true, false][condition];
}

/** LSL, LSR, ASR or ROR, one place at a time. */
export function shift(kind: number, value: number, amount: number, carry: boolean): Shifted {
  for (let done = 0; done < amount; done++) {
    carry = bit(value, kind === 0 ? 31 : 0);
    value = [value << 1, value >>> 1, value >> 1, rotateRight(value, 1)][kind] >>> 0;
  }
  return [value, carry];
}

/** Bits 11 to 5 of an instruction, applied to a value. */
export function shiftByImmediate(word: number, value: number, carry: boolean): Shifted {
  const [kind, amount] = [bits(word, 6, 5), bits(word, 11, 7)];
  if (amount > 0 || kind === 0) return shift(kind, value, amount, carry);
  return kind === 3 ? [(value >>> 1) + (carry ? 2 ** 31 : 0), bit(value, 0)] : shift(kind, value, 32, carry);
}

export const rotatedImmediate = (word: number, carry: boolean): Shifted =>
  shift(3, word & 0xff, 2 * bits(word, 11, 8), carry);

/** One of the sixteen data-processing operations. Flags come from exact sums, unsigned and signed. */
export function operate(
  opcode: number,
  a: number,
  [b, carry]: Shifted,
  before: Flags,
): { result: number; flags: Flags } {
  const outcome = (exact: number, c = carry, v = before.v) => {
    const result = exact >>> 0;
    return { result, flags: { n: bit(result, 31), z: result === 0, c, v } };
  };
  const overflows = (signed: number): boolean => signed !== (signed | 0);
  const add = (extra: number) => outcome(a + b + extra, a + b + extra >= 2 ** 32, overflows((a | 0) + (b | 0) + extra));
  const subtract = (x: number, y: number, borrow: number) =>
    outcome(x - y - borrow, x - y - borrow >= 0, overflows((x | 0) - (y | 0) - borrow));
  const c = Number(before.c);
  switch (opcode) {
    case 0:
    case 8:
      return outcome(a & b);
    case 1:
    case 9:
      return outcome(a ^ b);
    case 2:
    case 10:
      return subtract(a, b, 0);
    case 3:
      return subtract(b, a, 0);
    case 4:
    case 11:
      return add(0);
    case 5:
      return add(c);
    case 6:
      return subtract(a, b, 1 - c);
    case 7:
      return subtract(b, a, 1 - c);
    case 12:
      return outcome(a | b);
    case 13:
      return outcome(b);
    case 14:
      return outcome(a & ~b);
    default:
      return outcome(~b);
  }
}

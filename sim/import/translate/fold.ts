import { ones, parityOf } from "../../netlist/bigint.ts";

type Fold = (width: number, a: bigint, b: bigint) => bigint | boolean;
const signed = BigInt.asIntN.bind(BigInt);
const count = (width: number, b: bigint): bigint => (b > width ? BigInt(width) : b);

/** The methods of `Bits` that imported code uses, and their results for constants. */
export const folds = {
  add: (_, a, b) => a + b,
  sub: (_, a, b) => a - b,
  mul: (_, a, b) => a * b,
  div: (_, a, b) => (b === 0n ? -1n : a / b),
  rem: (_, a, b) => (b === 0n ? a : a % b),
  sdiv: (width, a, b) => (b === 0n ? -1n : signed(width, a) / signed(width, b)),
  srem: (width, a, b) => (b === 0n ? a : signed(width, a) % signed(width, b)),
  and: (_, a, b) => a & b,
  or: (_, a, b) => a | b,
  xor: (_, a, b) => a ^ b,
  not: (_, a) => ~a,
  neg: (_, a) => -a,
  shl: (width, a, b) => a << count(width, b),
  shr: (width, a, b) => a >> count(width, b),
  sra: (width, a, b) => signed(width, a) >> count(width, b),
  eq: (_, a, b) => a === b,
  ne: (_, a, b) => a !== b,
  lt: (_, a, b) => a < b,
  le: (_, a, b) => a <= b,
  gt: (_, a, b) => a > b,
  ge: (_, a, b) => a >= b,
  slt: (width, a, b) => signed(width, a) < signed(width, b),
  sle: (width, a, b) => signed(width, a) <= signed(width, b),
  sgt: (width, a, b) => signed(width, a) > signed(width, b),
  sge: (width, a, b) => signed(width, a) >= signed(width, b),
  any: (_, a) => a !== 0n,
  all: (width, a) => a === ones(width),
  parity: (_, a) => parityOf(a),
} as const satisfies Record<string, Fold>;

export type Operator = keyof typeof folds;

export const givesOneBit = (operator: Operator): boolean => /^(eq|ne|s?[lg][te]|any|all|parity)$/.test(operator);

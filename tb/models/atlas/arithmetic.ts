/** The flags of one mode. */
export interface Flags {
  readonly z: boolean;
  readonly c: boolean;
  readonly o: boolean;
  readonly n: boolean;
  readonly t: boolean;
}

/** A result, and the flags beyond Z and N that it would set. */
export type Outcome = { readonly value: number } & Partial<Flags>;

export const field = (word: number, high: number, low: number): number => (word >> low) % 2 ** (high - low + 1);
export const isSet = (word: number, bit: number): boolean => field(word, bit, bit) === 1;
export const signed = (value: number, bits = 16): number => (isSet(value, bits - 1) ? value - 2 ** bits : value);
export const exchanged = (word: number): number => (word % 256) * 256 + (word >> 8);

const overflows = (exact: number): boolean => exact < -0x8000 || exact > 0x7fff;

export function plus(a: number, b: number, carry = false): Outcome {
  const exact = a + b + Number(carry);
  return { value: exact & 0xffff, c: exact > 0xffff, o: overflows(signed(a) + signed(b) + Number(carry)) };
}

/** C is a borrow. */
export function minus(a: number, b: number, borrow = false): Outcome {
  const exact = a - b - Number(borrow);
  return { value: exact & 0xffff, c: exact < 0, o: overflows(signed(a) - signed(b) - Number(borrow)) };
}

export function shifted(kind: number, a: number, carry: boolean): Outcome {
  const [top, bottom] = [isSet(a, 15), isSet(a, 0)];
  const left = (fill: boolean): Outcome => ({ value: ((2 * a) & 0xffff) + Number(fill), c: top });
  const right = (fill: boolean): Outcome => ({ value: (a >> 1) + 0x8000 * Number(fill), c: bottom });
  const swap = { value: exchanged(a), c: top };
  const outcome = [swap, right(top), left(top), right(bottom), left(false), right(false), left(carry), right(carry)][
    kind
  ];
  return { ...outcome, o: top !== isSet(outcome.value, 15) };
}

export function conditionHolds(code: number, { z, c, o, n, t }: Flags): boolean {
  return [z, !z, c, !c, n, !n, o, !o, c && !z, !c || z, n === o, n !== o, !z && n === o, z || n !== o, t, true][code];
}

export const hasOddParity = (value: number): boolean => value.toString(2).replaceAll("0", "").length % 2 === 1;

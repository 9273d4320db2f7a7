const masks: bigint[] = [];

/** `width` one bits. */
export const ones = (width: number): bigint => (masks[width] ??= (1n << BigInt(width)) - 1n);

export const bitsOf = (value: bigint, lo: number, width: number): bigint => (value >> BigInt(lo)) & ones(width);

export const bitLength = (value: bigint): number => (value === 0n ? 0 : value.toString(2).length);

export const parityOf = (value: bigint): bigint => BigInt(value.toString(2).replaceAll("0", "").length % 2);

/** The number of bits that hold every value from 0 to `max`. */
export const bitsFor = (max: number | bigint): number => bitLength(BigInt(max));

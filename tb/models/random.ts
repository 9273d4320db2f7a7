import { InputError } from "../../sim/index.ts";

/** A repeatable source of chance. */
export interface Random {
  /** A whole number from 0 to `count` - 1. */
  below(count: number): number;
  /** A whole number from `low` to `high`, both included. */
  between(low: number, high: number): number;
  /** True with this probability. */
  chance(probability: number): boolean;
  pick<T>(choices: readonly T[]): T;
  /** A value of `width` bits. */
  bits(width: number): bigint;
  bytes(length: number): Uint8Array;
}

/** The same seed gives the same values on every machine. Not for cryptography. */
export function seededRandom(seed = 1): Random {
  if (!Number.isSafeInteger(seed)) throw new InputError(`A seed must be a whole number, but is ${seed}.`);
  let counter = scramble(seed ^ scramble(Math.floor(seed / 2 ** 32)));
  const word = (): number => scramble((counter = (counter + 0x9e3779b9) | 0));
  const below = (count: number): number => {
    if (!Number.isInteger(count) || count < 1 || count > 2 ** 32)
      throw new InputError(`A random choice needs from 1 to 2^32 possibilities, but has ${count}.`);
    return Math.floor((word() / 2 ** 32) * count);
  };
  return {
    below,
    between: (low, high) => low + below(high - low + 1),
    chance: (probability) => probability > 0 && word() < probability * 2 ** 32,
    pick: (choices) => choices[below(choices.length)],
    bits(width) {
      let value = 0n;
      for (let made = 0; made < width; made += 32) value = (value << 32n) | BigInt(word());
      return BigInt.asUintN(width, value);
    },
    bytes: (length) => Uint8Array.from({ length }, word),
  };
}

/** The finaliser of MurmurHash3: each input bit changes about half of the output bits. */
function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

/** Returns the value of an option, if it is a probability. */
export function checkProbability(name: string, value: number): number {
  if (value >= 0 && value <= 1) return value;
  throw new InputError(`${name} must be a probability from 0 to 1, but is ${value}.`);
}

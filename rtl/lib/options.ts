import { DesignError } from "../../sim/index.ts";

/** Returns the value of an option, if it is a whole number in the range. */
export function checkRange(what: string, value: number, low: number, high: number): number {
  if (Number.isInteger(value) && value >= low && value <= high) return value;
  throw new DesignError(`${what} must be a whole number from ${low} to ${high}, but is ${value}.`);
}

export const isPowerOfTwo = (value: number): boolean => value >= 1 && 2 ** Math.round(Math.log2(value)) === value;

export const hex = (value: number | bigint): string => `0x${value.toString(16)}`;

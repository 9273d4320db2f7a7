import { DesignError } from "../../sim/index.ts";
import { checkRange, hex, isPowerOfTwo } from "../lib/options.ts";

/** The shape of one of STORM's caches. Both numbers are powers of two. */
export interface StormCacheShape {
  /** From 1 to 64. */
  readonly pages: number;
  /** From 1 to 128. */
  readonly pageWords: number;
}

/** The options of `stormCore`. */
export interface StormOptions {
  /** 4 pages of 32 words by default. */
  readonly instructionCache?: StormCacheShape;
  /** 8 pages of 1 word by default. */
  readonly dataCache?: StormCacheShape;
  /** Where the program starts; 0 by default. The exception vectors stay at 0. */
  readonly bootVector?: number;
  /** The first and last address of the uncached, protected window; by default the top 64 KiB. */
  readonly ioWindow?: { readonly first: number; readonly last: number };
  /** `"big"` by default. */
  readonly byteOrder?: "big" | "little";
}

export type StormConfig = Required<StormOptions>;

/** A longer burst could not end within the time-out that reset gives. */
export const maxPageWords = 128;

export function checkPowerOfTwo(what: string, value: number, low: number, high: number): void {
  if (!isPowerOfTwo(value) || value < low || value > high)
    throw new DesignError(`${what} must be a power of two from ${low} to ${high}, but is ${value}.`);
}

export function configure(options: StormOptions): StormConfig {
  const {
    instructionCache = { pages: 4, pageWords: 32 },
    dataCache = { pages: 8, pageWords: 1 },
    bootVector = 0,
    ioWindow = { first: 0xffff_0000, last: 0xffff_ffff },
    byteOrder = "big",
  } = options;
  for (const [name, { pages, pageWords }] of Object.entries({ instructionCache, dataCache })) {
    checkPowerOfTwo(`${name}.pages`, pages, 1, 64);
    checkPowerOfTwo(`${name}.pageWords`, pageWords, 1, maxPageWords);
  }
  if (checkRange("bootVector", bootVector, 0, 0xffff_fffc) % 4 !== 0)
    throw new DesignError(`bootVector must be a multiple of 4, but is ${hex(bootVector)}.`);
  checkRange("ioWindow.first", ioWindow.first, 0, 0xffff_ffff);
  checkRange("ioWindow.last", ioWindow.last, ioWindow.first, 0xffff_ffff);
  if (!["big", "little"].includes(byteOrder))
    throw new DesignError(`byteOrder must be "big" or "little", but is ${JSON.stringify(byteOrder)}.`);
  return { instructionCache, dataCache, bootVector, ioWindow, byteOrder };
}

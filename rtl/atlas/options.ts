import { DesignError, type Module } from "../../sim/index.ts";
import { checkRange, isPowerOfTwo } from "../lib/options.ts";
import type { AtlasCoprocessorPorts } from "./example-coprocessor.ts";
import { bootRomBytes } from "./memories.ts";

/** The options of `atlasCore`. */
export interface AtlasCoreOptions {
  /** The frequency that the MMU reports to software. Default: 50,000,000. */
  readonly clockHz?: number;
  /** Up to 1,024 words, such as `atlasBootloader()`. With them the processor starts in page 0x8000, and without in page 0. */
  readonly bootRom?: ArrayLike<number>;
}

/** The options of `atlas`. */
export interface AtlasOptions extends AtlasCoreOptions {
  /** A power of two. Default: 4. */
  readonly pages?: number;
  /** A power of two from 16 to 65,536. Default: 4,096. */
  readonly pageBytes?: number;
  /** The first words of the RAM, page after page; the rest is 0. */
  readonly program?: ArrayLike<number>;
  /** Coprocessor 0. Without one, MRC reads 0. */
  readonly coprocessor?: Module<AtlasCoprocessorPorts>;
}

const largestRam = 2 ** 24;

function refuseUnknown(options: object, known: object): void {
  const unknown = Object.keys(options).find((name) => !(name in known));
  if (unknown !== undefined)
    throw new DesignError(`atlas has no option ${unknown}. It has ${Object.keys(known).join(", ")}.`);
}

function checkPower(name: string, value: number, low: number, high: number): void {
  if (!isPowerOfTwo(value) || value < low || value > high)
    throw new DesignError(
      `the option ${name} of atlas must be a power of two from ${low} to ${high}, but is ${value}.`,
    );
}

function checkFits(name: string, words: ArrayLike<number>, bytes: number): void {
  if (2 * words.length > bytes)
    throw new DesignError(`the option ${name} of atlas has ${words.length} words, but only ${bytes / 2} fit.`);
}

/** Fills in the defaults, and refuses what cannot be built. */
export function configureProcessor(options: AtlasCoreOptions) {
  const { clockHz = 50_000_000, bootRom } = options;
  refuseUnknown(options, { clockHz, bootRom });
  checkRange("the option clockHz of atlas", clockHz, 1, 2 ** 32 - 1);
  checkFits("bootRom", bootRom ?? [], bootRomBytes);
  return { clockHz, bootRom };
}

/** The same for the base system. */
export function configure(options: AtlasOptions) {
  const { pages = 4, pageBytes = 4096, program = [], coprocessor, clockHz, bootRom } = options;
  const config = { pages, pageBytes, program, coprocessor, ...configureProcessor({ clockHz, bootRom }) };
  refuseUnknown(options, config);
  checkPower("pageBytes", pageBytes, 16, 65_536);
  checkPower("pages", pages, 1, Math.min(0x8000, largestRam / pageBytes));
  checkFits("program", program, pages * pageBytes);
  return config;
}

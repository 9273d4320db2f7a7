import { DesignError } from "../../sim/index.ts";
import { checkRange, hex, isPowerOfTwo } from "../lib/options.ts";

/** The options of `plb2wb`. Address ranges include their `high` end. */
export interface Plb2wbOptions {
  /** The PLB addresses that lead to Wishbone: 0xf0000000 to 0xf7ffffff. */
  readonly window?: { readonly base: number; readonly high: number };
  /** The PLB addresses of the status registers: 0xf8000000 to 0xf800000f. */
  readonly status?: { readonly base: number; readonly high: number };
  /** Added to every Wishbone address, modulo 2^32. A multiple of 4, which may be negative: 0. */
  readonly offset?: number;
  /** The width of the PLB: 32. */
  readonly dataWidth?: 32 | 64 | 128;
  /** PLB masters, from 1 (the default) to 16. */
  readonly masters?: number;
  /** Takes line and fixed-burst transfers: true. */
  readonly burstsAndLines?: boolean;
  /** Takes secondary requests: true. */
  readonly pipelining?: boolean;
  /** A line or a burst is one locked Wishbone cycle: true. */
  readonly blockCycles?: boolean;
  /** The Wishbone clocks that a slave has for its answer, from 2 to 256: 10. */
  readonly timeout?: number;
  /** Wishbone interrupt lines, from 0 (the default) to 32. */
  readonly interrupts?: number;
  /** Their active level: 1. */
  readonly interruptLevel?: 0 | 1;
  /** Both sides run on `splb_clk`, with FIFOs that need no synchronisers: false. */
  readonly synchronous?: boolean;
  /** The entries of each FIFO, a power of two from 2 up: 16. */
  readonly depths?: { readonly [Fifo in keyof typeof depths]?: number };
}

const depths = { address: 16, write: 16, read: 16, event: 16, command: 16 };

export type Config = Required<Omit<Plb2wbOptions, "depths">> & { readonly depths: typeof depths };

const defaults: Config = {
  window: { base: 0xf000_0000, high: 0xf7ff_ffff },
  status: { base: 0xf800_0000, high: 0xf800_000f },
  offset: 0,
  dataWidth: 32,
  masters: 1,
  burstsAndLines: true,
  pipelining: true,
  blockCycles: true,
  timeout: 10,
  interrupts: 0,
  interruptLevel: 1,
  synchronous: false,
  depths,
};

export const defaultStatusBase = defaults.status.base;

function withDefaults<T extends object>(what: string, known: T, given: Partial<T>): T {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name] of entries) {
    if (!Object.hasOwn(known, name))
      throw new DesignError(`plb2wb has no ${what} "${name}". It has ${Object.keys(known).join(", ")}.`);
  }
  return { ...known, ...Object.fromEntries(entries) };
}

function checkAddresses(name: string, { base, high }: Config["window"], alignment: number): void {
  checkRange(`${name}.base`, base, 0, 2 ** 32 - 1);
  checkRange(`${name}.high`, high, base, 2 ** 32 - 1);
  if (base % alignment !== 0 || (high + 1) % alignment !== 0)
    throw new DesignError(
      `${name} must cover whole blocks of ${alignment} bytes, but is ${hex(base)} to ${hex(high)}.`,
    );
}

/** The options with their defaults, checked. */
export function configOf({ depths: someDepths = {}, ...options }: Plb2wbOptions): Config {
  const config = withDefaults("option", defaults, { ...options, depths: withDefaults("FIFO", depths, someDepths) });
  const { window, status, offset, dataWidth } = config;
  // The longest line has 64 bytes, and must not reach out of the window.
  checkAddresses("window", window, 64);
  checkAddresses("status", status, 16);
  if (window.base <= status.high && status.base <= window.high)
    throw new DesignError(
      `window and status must not overlap, but both hold ${hex(Math.max(window.base, status.base))}.`,
    );
  if (checkRange("offset", offset, 1 - 2 ** 32, 2 ** 32 - 1) % 4 !== 0)
    throw new DesignError(`offset must be a multiple of 4, but is ${offset}.`);
  if (![32, 64, 128].includes(dataWidth))
    throw new DesignError(`the dataWidth of a PLB must be 32, 64 or 128, but is ${dataWidth}.`);
  checkRange("masters", config.masters, 1, 16);
  checkRange("timeout", config.timeout, 2, 256);
  checkRange("interrupts", config.interrupts, 0, 32);
  checkRange("interruptLevel", config.interruptLevel, 0, 1);
  for (const [name, depth] of Object.entries(config.depths)) {
    if (!isPowerOfTwo(checkRange(`depths.${name}`, depth, 2, 2 ** 22)))
      throw new DesignError(`depths.${name} must be a power of two, but is ${depth}.`);
  }
  return config;
}

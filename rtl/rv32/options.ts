import { DesignError } from "../../sim/index.ts";

/** The options of the processor alone. */
export interface Rv32CpuOptions {
  /** 32 for RV32I (the default), or 16 for RV32E. */
  readonly registers?: 16 | 32;
  /** Whether the M extension is built. Default: true. */
  readonly multiplyDivide?: boolean;
  /** A division takes 18 cycles with radix 4 (the default), and 34 with radix 2. */
  readonly dividerRadix?: 2 | 4;
  /** Whether `mtvec` has the vectored mode. Default: true. */
  readonly vectored?: boolean;
  /** MRET steps over an ECALL or EBREAK and clears `mepc`, `mcause` and `mtval`, as the original's does. Default: false. */
  readonly originalMret?: boolean;
}

/** The options of the microcontroller. */
export interface Rv32Options extends Rv32CpuOptions {
  /** The first words of the ROM; the rest is 0. */
  readonly program?: ArrayLike<number>;
  /** The first words of the RAM at power-up; the rest is 0. */
  readonly data?: ArrayLike<number>;
  /** The words of a boot ROM. With it, the processor starts there and the ROM can be written. */
  readonly bootRom?: ArrayLike<number>;
  /** A power of two. Default: 64 kB. */
  readonly romBytes?: number;
  /** A power of two. Default: 32 kB. */
  readonly ramBytes?: number;
  /** A power of two. Default: 4 kB. */
  readonly bootRomBytes?: number;
  /** The frequency of `clk`, which TIME needs to count microseconds. Default: 50. */
  readonly clockMHz?: number;
}

export type CpuConfig = Required<Rv32CpuOptions>;
export type Config = Required<Omit<Rv32Options, "bootRom">> & Pick<Rv32Options, "bootRom">;

const largestMemory = 2 ** 24;

function demand(holds: boolean, name: string, rule: string, value: unknown): void {
  if (!holds) throw new DesignError(`the option ${name} of rv32 must be ${rule}, but is ${JSON.stringify(value)}.`);
}

function refuseUnknown(options: object, config: object): void {
  const unknown = Object.keys(options).find((name) => !(name in config));
  if (unknown !== undefined)
    throw new DesignError(`rv32 has no option ${unknown}. It has ${Object.keys(config).join(", ")}.`);
}

function processorOptions(options: Rv32CpuOptions): CpuConfig {
  const { registers = 32, multiplyDivide = true, dividerRadix = 4, vectored = true, originalMret = false } = options;
  demand([16, 32].includes(registers), "registers", "16 or 32", registers);
  demand([2, 4].includes(dividerRadix), "dividerRadix", "2 or 4", dividerRadix);
  const switches = { multiplyDivide, vectored, originalMret };
  for (const [name, value] of Object.entries(switches))
    demand(typeof value === "boolean", name, "true or false", value);
  return { registers, dividerRadix, ...switches };
}

/** Fills in the defaults, and refuses what cannot be built. */
export function configure(options: Rv32Options): Config {
  const { program = [], data = [], bootRom } = options;
  const { romBytes = 65_536, ramBytes = 32_768, bootRomBytes = 4096, clockMHz = 50 } = options;
  const sizes = { romBytes, ramBytes, bootRomBytes };
  for (const [name, bytes] of Object.entries(sizes)) {
    const fits = Number.isInteger(Math.log2(bytes)) && bytes >= 8 && bytes <= largestMemory;
    demand(fits, name, `a power of two from 8 to ${largestMemory}`, bytes);
  }
  for (const [name, words, size] of [
    ["program", program.length, "romBytes"],
    ["data", data.length, "ramBytes"],
    ["bootRom", bootRom?.length ?? 0, "bootRomBytes"],
  ] as const)
    demand(words * 4 <= sizes[size], name, `at most ${sizes[size] / 4} words long, to fit ${size}`, words);
  demand(Number.isInteger(clockMHz) && clockMHz >= 1, "clockMHz", "a whole number from 1 up", clockMHz);
  const config = { ...processorOptions(options), program, data, bootRom, ...sizes, clockMHz };
  refuseUnknown(options, config);
  return config;
}

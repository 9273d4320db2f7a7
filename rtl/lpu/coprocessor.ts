import { DesignError, input, output, type Inside, type Module } from "../../sim/index.ts";
import { registerBank, type RegisterMap, type RegisterTable } from "../lib/buses.ts";
import { hex } from "../lib/options.ts";
import { addresses, dataBus } from "./bus.ts";

/** The ports of every coprocessor of the `lpu`. */
export const lpuCoprocessorPorts = {
  clk: input(1),
  rst: input(1),
  /**
   * Its window, with `address` counted from the base. `readData` is combinational. Reads must change nothing, as the CPU
   * also reads cells that it does not use. Nothing is written while the coprocessor is busy.
   */
  window: { address: input(5), write: input(1), writeData: input(8), readData: output(8) },
  /** The CPU writes the command in `window.writeData` to the last address of the window. */
  start: input(1),
  /** Halts the CPU and takes the bus. It may rise only in the clock after `start`. */
  busy: output(1),
  /** Ignored unless `busy`. */
  bus: dataBus,
};
/** The ports that a coprocessor of `lpu` must have. */
export type LpuCoprocessorPorts = typeof lpuCoprocessorPorts;

/** A coprocessor, and its place among the addresses 0x00 to 0x4F. */
export interface LpuCoprocessor {
  /** Of its instance. */
  readonly name: string;
  /** A multiple of 16. */
  readonly base: number;
  readonly size: 16 | 32;
  readonly module: Module<LpuCoprocessorPorts>;
}

export function checkWindows(coprocessors: readonly LpuCoprocessor[]): void {
  const sizes: readonly number[] = [16, 32];
  for (const [index, { name, base, size }] of coprocessors.entries()) {
    if (!sizes.includes(size))
      throw new DesignError(`the size of the coprocessor ${name} must be 16 or 32, but is ${size}.`);
    if (base % 16 !== 0 || base < 0 || base + size > addresses.port)
      throw new DesignError(
        `the base of the coprocessor ${name} must be a multiple of 16 from 0 to ${hex(addresses.port - size)}, ` +
          `but is ${base >= 0 ? hex(base) : base}.`,
      );
    const other = coprocessors.slice(0, index).find((it) => it.base < base + size && base < it.base + it.size);
    if (other !== undefined)
      throw new DesignError(
        `the coprocessors ${other.name} and ${name} both have the address ${hex(Math.max(base, other.base))}.`,
      );
  }
}

/** Puts a bank of registers behind a coprocessor's window. */
export function windowRegisters<T extends RegisterTable>(
  map: RegisterMap<T, 8>,
  { address, write, writeData, readData }: Inside<LpuCoprocessorPorts>["window"],
) {
  const bank = registerBank(map, { address, read: write.not(), write, writeData });
  readData.assign(bank.readData);
  return bank;
}

import type { Flags } from "./arithmetic.ts";
import { registerName } from "./disassemble.ts";
import { bit } from "./encoding.ts";

const modeNames: Readonly<Record<number, string>> = {
  17: "fiq",
  18: "irq",
  19: "svc",
  23: "abt",
  27: "und",
  31: "sys",
};
export const userMode = 0x10;

/** The bits of a status register that exist. Bits 9 and 8 are STORM's abort masks. */
const statusBits = 0xf000_03df;

/** The registers that a program sees. */
export class ArmState {
  /** By name, such as `r8` or `lr_irq`. One that was never written holds 0. */
  readonly registers = new Map<string, number>();
  readonly #saved = new Map(Object.values(modeNames).map((name) => [name, 0x3d0]));
  #cpsr = 0x3df;

  get cpsr(): number {
    return this.#cpsr;
  }

  set cpsr(value: number) {
    this.#cpsr = (value & statusBits) >>> 0;
  }

  /** A mode that has none reads the CPSR, and ignores a write. */
  get spsr(): number {
    return this.#saved.get(modeNames[this.mode]) ?? this.#cpsr;
  }

  set spsr(value: number) {
    if (this.mode in modeNames) this.#saved.set(modeNames[this.mode], (value & statusBits) >>> 0);
  }

  get mode(): number {
    return this.#cpsr & 0x1f;
  }

  get flags(): Flags {
    return { n: bit(this.#cpsr, 31), z: bit(this.#cpsr, 30), c: bit(this.#cpsr, 29), v: bit(this.#cpsr, 28) };
  }

  set flags({ n, z, c, v }: Flags) {
    this.cpsr = (this.#cpsr & 0x0fff_ffff) | (+n << 31) | (+z << 30) | (+c << 29) | (+v << 28);
  }

  nameOf(number: number, mode = this.mode): string {
    const bank = modeNames[mode] ?? "sys";
    const isOwn = bank !== "sys" && number >= (bank === "fiq" ? 8 : 13);
    return isOwn ? `${registerName(number)}_${bank}` : registerName(number);
  }
}

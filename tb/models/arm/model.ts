import type { Effects, Retirement } from "../../harness/events.ts";
import { SparseMemory } from "../sparse-memory.ts";
import { conditionPassed } from "./arithmetic.ts";
import { SystemCoprocessor } from "./coprocessor.ts";
import { bit, classify } from "./encoding.ts";
import { instructions, type Machine } from "./instructions.ts";
import { ArmState, userMode } from "./state.ts";

/** The vector in words, the mode, the status bit that masks it, and the link's distance from the program counter. */
export const armExceptions = {
  undefined: { vector: 1, mode: 0x1b, mask: 0, link: 0 },
  swi: { vector: 2, mode: 0x13, mask: 0, link: 0 },
  instructionAbort: { vector: 3, mode: 0x17, mask: 0x200, link: 0 },
  dataAbort: { vector: 4, mode: 0x17, mask: 0x100, link: 0 },
  irq: { vector: 6, mode: 0x12, mask: 0x80, link: 4 },
  fiq: { vector: 7, mode: 0x11, mask: 0x40, link: 4 },
} as const;

/** The name of an exception. */
export type ArmException = keyof typeof armExceptions;

/** The options of `ArmModel`. Their defaults are those of `stormCore`. */
export interface ArmModelOptions {
  readonly byteOrder?: "big" | "little";
  readonly bootVector?: number;
  readonly ioWindow?: { readonly first: number; readonly last: number };
}

/** ARMv4 as STORM has it, an instruction at a time, over a flat memory without caches. */
export class ArmModel {
  readonly memory = new SparseMemory();
  readonly state = new ArmState();
  /** The next instruction. */
  pc: number;
  /** A data access has failed, and its abort has not been taken. */
  abortPending = false;
  /** How many accesses the bus has failed. */
  busFaults = 0;
  readonly #coprocessor = new SystemCoprocessor();
  readonly #options: ArmModelOptions;
  #effects: Record<string, number> = {};

  constructor(options: ArmModelOptions = {}) {
    this.#options = options;
    this.pc = options.bootVector ?? 0;
  }

  /** `outside` is what MRC reads, or for a transfer a bit for each access that the bus fails, the first lowest. */
  step(outside = 0): Retirement {
    const { pc } = this;
    const word = this.#read(pc, 4);
    this.pc = (pc + 4) >>> 0;
    if (conditionPassed(word >>> 28, this.state.flags)) instructions[classify(word)](word, this.#machine(pc, outside));
    return { pc, word, effects: this.#takeEffects() };
  }

  isMasked(exception: ArmException): boolean {
    return (this.state.cpsr & armExceptions[exception].mask) !== 0;
  }

  /** Takes an interrupt or an abort, before the instruction at `pc`. */
  enter(exception: ArmException): Effects {
    if (exception === "dataAbort") this.abortPending = false;
    this.#vector(exception);
    return this.#takeEffects();
  }

  #vector(exception: ArmException): void {
    const { vector, mode, mask, link } = armExceptions[exception];
    const before = this.state.cpsr;
    this.state.cpsr = (before & ~0x1f) | mode | mask | armExceptions.irq.mask;
    this.state.spsr = before;
    this.#set(14, this.pc + link);
    this.pc = 4 * vector;
  }

  #takeEffects(): Effects {
    const effects = Object.assign(this.#effects, { cpsr: this.state.cpsr, spsr: this.state.spsr });
    this.#effects = {};
    return effects;
  }

  #set(register: number, value: number, mode?: number): void {
    if (register === 15) this.pc = (value & ~3) >>> 0;
    else {
      const name = this.state.nameOf(register, mode);
      this.state.registers.set(name, (this.#effects[name] = value >>> 0));
    }
  }

  /** The addresses of a value's bytes, the most significant first. */
  #bytesAt(address: number, bytes: number): number[] {
    const rising = Array.from({ length: bytes }, (_, place) => address - (address % bytes) + place);
    return this.#options.byteOrder === "little" ? rising.reverse() : rising;
  }

  #read(address: number, bytes: number): number {
    return this.#bytesAt(address, bytes).reduce((value, at) => value * 256 + this.memory.get(at), 0);
  }

  #isProtected(address: number): boolean {
    const { first, last } = this.#options.ioWindow ?? { first: 0xffff_0000, last: 0xffff_ffff };
    const inWindow = address >>> 2 >= first >>> 2 && address >>> 2 <= last >>> 2;
    return inWindow && this.#coprocessor.protectsIo && this.state.mode === userMode;
  }

  #machine(pc: number, outside: number): Machine {
    const { state } = this;
    let accesses = 0;
    const fails = (address: number): boolean => {
      const [onBus, refused] = [bit(outside, accesses++), this.#isProtected(address)];
      if (onBus && !refused) this.busFaults++;
      this.abortPending ||= onBus || refused;
      return onBus || refused;
    };
    return {
      state,
      get: (register, mode) =>
        register === 15 ? (pc + 8) >>> 0 : (state.registers.get(state.nameOf(register, mode)) ?? 0),
      set: (register, value, mode) => this.#set(register, value, mode),
      load: (address, bytes) => (fails(address) ? 0 : this.#read(address, bytes)),
      store: (address, bytes, value) => {
        if (fails(address)) return;
        this.#bytesAt(address, bytes).forEach((at, place) => this.memory.set(at, value >>> (8 * (bytes - 1 - place))));
        this.#effects[`mem${8 * bytes}[0x${(address - (address % bytes)).toString(16)}]`] = value % 256 ** bytes;
      },
      readCoprocessor: (register) => this.#coprocessor.read(register, outside),
      writeCoprocessor: (register, value) => this.#coprocessor.write(register, value),
      trap: (exception) => this.#vector(exception),
    };
  }
}

import { wordIndex, ZpuMemory, type ZpuModelOptions } from "./memory.ts";
import { parseOpcode } from "./opcodes.ts";

/** The interrupt inputs in one clock. The small core has only the first. */
export interface ZpuRequest {
  readonly interrupt: boolean;
  readonly override?: boolean;
  readonly vector?: number;
}

/** An instruction, or the entry to an interrupt. */
export interface ZpuStep {
  readonly pc: number;
  readonly opcode: number;
  /** An access to the I/O bus. */
  readonly io?: { readonly write: boolean; readonly address: number; readonly value: number };
  /** With no wait states. For ZPUng, without the clock that is lost after `refills`. */
  readonly clocks: number;
  /** ZPUng drops the instruction behind this one, and fetches again. */
  readonly refills: boolean;
}

/** Those that do not take 4. An I/O access takes one more. */
const smallClocks: Readonly<Record<string, number>> = {
  poppc: 5,
  add: 5,
  and: 5,
  or: 5,
  popsp: 5,
  storesp: 5,
  store: 6,
  addsp: 6,
};

const mirrored = (value: number): number =>
  Array.from({ length: 32 }).reduce((bits: number, _, at) => 2 * bits + ((value >>> at) & 1), 0);

/** The instruction set of both ZPU cores, with their interrupt rules and clock counts. */
export class ZpuModel {
  readonly memory: ZpuMemory;
  readonly isPipelined: boolean;
  pc = 0;
  sp: number;
  #afterIm = false;
  #locked = false;
  /** The cell that holds the return address of the handler that runs. */
  #handlerCell: number | undefined;
  readonly #nests: boolean;

  constructor(options: ZpuModelOptions = {}) {
    this.memory = new ZpuMemory(options);
    this.isPipelined = options.core === "ng";
    this.#nests = options.nestedInterrupts ?? false;
    this.sp = this.memory.firstSp;
  }

  /** The cell `n` below the top of the stack. */
  slot(n: number): number {
    return this.memory.stack[wordIndex(this.memory.stack, this.sp + 4 * n)];
  }

  #setSlot(n: number, value: number): void {
    this.memory.stack[wordIndex(this.memory.stack, this.sp + 4 * n)] = value;
  }

  #push(value: number): void {
    this.sp = this.memory.asSp(this.sp - 4);
    this.#setSlot(0, value);
  }

  #pop(): number {
    const value = this.slot(0);
    this.sp = this.memory.asSp(this.sp + 4);
    return value;
  }

  /** Tells it that the interrupt input has been low for a clock. */
  lineFell(): void {
    this.#locked = false;
  }

  /** Whether the request is taken in place of the next instruction. */
  accepts({ interrupt, override = false }: ZpuRequest): boolean {
    if (!interrupt || this.#afterIm) return false;
    const isFree = this.#handlerCell === undefined;
    return this.isPipelined ? isFree || override : !this.#locked && (isFree || this.#nests);
  }

  enterInterrupt({ vector = 0x20 }: ZpuRequest): ZpuStep {
    const { pc } = this;
    this.#push(pc);
    [this.pc, this.#locked, this.#handlerCell] = [this.isPipelined ? vector : 0x20, true, this.sp];
    return { pc, opcode: this.memory.opcodeAt(pc), clocks: this.isPipelined ? 1 : 4, refills: true };
  }

  /** Runs one instruction. `ioValue` is what it gets if it reads the I/O bus. */
  step(ioValue = 0): ZpuStep {
    const { pc, memory } = this;
    const opcode = memory.opcodeAt(pc);
    const { name, operand } = parseOpcode(opcode);
    let io: ZpuStep["io"];
    let refills = false;
    const jump = (target: number): void => void ([this.pc, refills] = [target & 0xffff, true]);
    this.pc = (pc + 1) & 0xffff;

    if (name === "load" || name === "store") {
      const address = this.#pop() & 0xffff;
      const words = memory.at(address);
      const write = name === "store";
      const value = write ? this.#pop() : (words?.[wordIndex(words, address)] ?? ioValue);
      if (words === undefined) io = { write, address, value };
      else if (write) words[wordIndex(words, address)] = value;
      if (!write) this.#push(value);
      refills = write && words === memory.ram && wordIndex(words, address) === wordIndex(words, this.pc);
    } else if (name === "emulate") {
      this.#push(this.pc);
      jump(32 * operand);
    } else if (name === "poppc" || (name === "popint" && this.isPipelined)) {
      if (this.isPipelined ? name === "popint" : this.sp === this.#handlerCell) this.#handlerCell = undefined;
      jump(this.#pop());
    } else this.#compute(name, operand);

    this.#afterIm = name === "im";
    const clocks = this.isPipelined
      ? 1 + Number(["load", "store", "popsp"].includes(name))
      : (smallClocks[name] ?? 4) + Number(io !== undefined);
    return { pc, opcode, io, clocks, refills };
  }

  #compute(name: string, operand: number): void {
    switch (name) {
      case "im":
        return this.#push(this.#afterIm ? (this.#pop() << 7) | operand : (operand << 25) >> 25);
      case "loadsp":
        return this.#push(this.slot(operand));
      case "storesp":
        this.#setSlot(operand, this.slot(0));
        return void this.#pop();
      case "addsp":
        return this.#setSlot(0, this.slot(0) + this.slot(operand));
      case "pushsp":
        return this.#push(this.sp);
      case "popsp":
        return void (this.sp = this.memory.asSp(this.slot(0)));
      case "add":
        return this.#push(this.#pop() + this.#pop());
      case "and":
        return this.#push(this.#pop() & this.#pop());
      case "or":
        return this.#push(this.#pop() | this.#pop());
      case "not":
        return this.#push(~this.#pop());
      case "flip":
        return this.#push(mirrored(this.#pop()));
    }
  }
}

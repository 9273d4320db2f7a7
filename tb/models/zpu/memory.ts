/** What a model must know of the core beside it. The defaults are those of the RTL. */
export interface ZpuModelOptions {
  readonly core?: "small" | "ng";
  readonly ramBytes?: number;
  readonly stackBytes?: number;
  readonly nestedInterrupts?: boolean;
  /** The first words of the RAM. */
  readonly program?: ArrayLike<number>;
}

/** The memories below the I/O. Without a stack memory, `stack` is `ram`. */
export class ZpuMemory {
  readonly ram: Uint32Array;
  readonly stack: Uint32Array;
  readonly #stackBase: number;

  constructor({ core, ramBytes = core === "ng" ? 0x4000 : 0x8000, stackBytes = 512, program = [] }: ZpuModelOptions) {
    this.ram = new Uint32Array(ramBytes / 4);
    this.ram.set(program);
    this.stack = core === "ng" ? new Uint32Array(stackBytes / 4) : this.ram;
    this.#stackBase = core === "ng" ? ramBytes : 0;
  }

  get firstSp(): number {
    return this.#stackBase + this.stack.byteLength - 8;
  }

  /** What the stack pointer keeps of a value. */
  asSp(value: number): number {
    return this.#stackBase + (value & (this.stack === this.ram ? 0xfffc : this.stack.byteLength - 4));
  }

  /** The memory that LOAD and STORE reach at an address, if it is not I/O. */
  at(address: number): Uint32Array | undefined {
    if ((address & 0x8000) !== 0) return undefined;
    return (address & this.#stackBase) === 0 ? this.ram : this.stack;
  }

  opcodeAt(pc: number): number {
    return (this.ram[wordIndex(this.ram, pc)] >>> (24 - 8 * (pc % 4))) & 0xff;
  }
}

export const wordIndex = (words: Uint32Array, address: number): number => (address >>> 2) % words.length;

import { exceptionCodes } from "./names.ts";

/** The options of the microcontroller that software can tell apart. They have the names and defaults of `rv32`'s. */
export interface Rv32ModelOptions {
  readonly registers?: 16 | 32;
  readonly multiplyDivide?: boolean;
  readonly dividerRadix?: 2 | 4;
  readonly vectored?: boolean;
  readonly originalMret?: boolean;
  readonly program?: ArrayLike<number>;
  readonly data?: ArrayLike<number>;
  readonly bootRom?: ArrayLike<number>;
  readonly romBytes?: number;
  readonly ramBytes?: number;
  readonly bootRomBytes?: number;
}

/** What the hart cannot know by itself, as it is during one instruction. Whatever is left out is 0. */
export interface Surroundings {
  /** The interrupt requests, as in `mip`. */
  readonly pending?: number;
  readonly time?: bigint;
  /** What a load from an I/O register gives. */
  readonly ioValue?: number;
  /** The cycles that an instruction had already run when an interrupt made it start over. */
  readonly abandonedCycles?: number;
}

/** Ends an instruction with an exception. */
export class Exception {
  constructor(
    readonly code: number,
    readonly value = 0,
  ) {}
}

export type Size = 1 | 2 | 4;
const [rom, boot, ram, io] = [0x0, 0x1, 0x2, 0xf];

function filled(bytes: number, words: ArrayLike<number> = []): Buffer {
  const contents = Buffer.alloc(bytes);
  for (let index = 0; index < words.length; index++) contents.writeUInt32LE(words[index], 4 * index);
  return contents;
}

/** The microcontroller's address space. The top four bits choose a memory, which repeats to fill its region. */
export class AddressSpace {
  readonly #memories = new Map<number, Buffer>();

  constructor(options: Rv32ModelOptions) {
    const { program, data, bootRom, romBytes = 0x10000, ramBytes = 0x8000, bootRomBytes = 0x1000 } = options;
    this.#memories.set(rom, filled(romBytes, program)).set(ram, filled(ramBytes, data));
    if (bootRom !== undefined) this.#memories.set(boot, filled(bootRomBytes, bootRom));
  }

  fetch(address: number): number {
    const memory = address >>> 28 === ram ? undefined : this.#memories.get(address >>> 28);
    if (memory === undefined) throw new Exception(exceptionCodes.instructionAccessFault, address);
    return memory.readUInt32LE(address % memory.length);
  }

  /** Unsigned. */
  load(address: number, size: Size, ioValue: number): number {
    const region = address >>> 28;
    const memory = this.#memories.get(region);
    if (memory === undefined && region !== io) throw new Exception(exceptionCodes.loadAccessFault, address);
    if (address % size !== 0 || (region === io && size < 4))
      throw new Exception(exceptionCodes.loadMisaligned, address);
    return memory === undefined ? ioValue : memory.readUIntLE(address % memory.length, size);
  }

  /** `value` is unsigned and fits the size. */
  store(address: number, size: Size, value: number): void {
    const region = address >>> 28;
    const memory = this.#memories.get(region);
    if (memory === undefined && region !== io) throw new Exception(exceptionCodes.storeAccessFault, address);
    if (address % size !== 0 || ((region === io || region === rom) && size < 4))
      throw new Exception(exceptionCodes.storeMisaligned, address);
    if (region === ram || (region === rom && this.#memories.has(boot)))
      memory?.writeUIntLE(value, address % memory.length, size);
  }
}

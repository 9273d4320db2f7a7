import { kleinEncrypt } from "./klein.ts";

/** Each coprocessor keeps a source, a destination and a length just below its command register. */
const klein = { first: 0x00, key: 0x10, source: 0x1c, destination: 0x1d, length: 0x1e, command: 0x1f };
const dma = { first: 0x40, source: 0x4c, destination: 0x4d, length: 0x4e, command: 0x4f };
type Engine = typeof dma;
const port = 0x50;

const within = (address: number, low: number, high: number): boolean => address >= low && address <= high;
const isKey = (address: number): boolean => within(address, klein.key, klein.key + 7);
const holdsByte = (address: number): boolean =>
  address < 8 ||
  isKey(address) ||
  [klein, dma].some((engine) => within(address, engine.source, engine.length)) ||
  address === port ||
  address >= 0x60;

function crc32(bytes: readonly number[]): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

/** The LPU's 256 data addresses, with KLEIN and the DMA engine, whose commands finish at once. */
export class LpuDataSpace {
  /** By address, registers included. */
  readonly bytes = new Uint8Array(256);
  /** All writes to the output port. */
  readonly portWrites: number[] = [];
  #busy: Engine | undefined;

  #reaches(address: number): boolean {
    return holdsByte(address) && !(this.#busy !== undefined && within(address, this.#busy.first, this.#busy.command));
  }

  read(address: number): number {
    return this.#reaches(address) && !isKey(address) ? this.bytes[address] : 0;
  }

  /** Returns the clocks for which the write makes a coprocessor busy. */
  write(address: number, value: number): number {
    if (this.#reaches(address)) this.bytes[address] = value;
    if (address === port) this.portWrites.push(value);
    if (this.#busy !== undefined) return 0;
    this.#busy = [klein, dma].find((engine) => engine.command === address);
    const clocks = this.#busy === dma ? this.#copy() : this.#busy === klein ? this.#cipher(value) : 0;
    this.#busy = undefined;
    return clocks;
  }

  #take(engine: Engine): number {
    this.bytes[engine.length]--;
    return this.read(this.bytes[engine.source]++);
  }

  #put(engine: Engine, value: number): void {
    this.write(this.bytes[engine.destination]++, value);
  }

  #copy(): number {
    const length = this.bytes[dma.length];
    const copied: number[] = [];
    for (let index = 0; index <= length; index++) {
      if (index < length) copied.push(this.#take(dma));
      if (index > 0) this.#put(dma, copied[index - 1]);
    }
    const crc = crc32(copied);
    for (const shift of [0, 8, 16, 24]) this.#put(dma, (crc >>> shift) & 0xff);
    return 2 * length + 6;
  }

  #encrypt(): number {
    this.bytes.set(kleinEncrypt(this.bytes.subarray(klein.key, klein.key + 8), this.bytes.subarray(0, 8)));
    return 96;
  }

  #cipher(command: number): number {
    if (command === 2) return this.#encrypt();
    const length = command === 1 ? this.bytes[klein.length] : 0;
    let clocks = 2 * length;
    for (let index = 0; index < length; index++) {
      if (index % 8 === 0) clocks += this.#encrypt();
      this.#put(klein, this.#take(klein) ^ this.bytes[index % 8]);
    }
    return clocks;
  }
}

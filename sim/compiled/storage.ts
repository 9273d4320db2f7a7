import { bitsOf, ones } from "../netlist/bigint.ts";
import { wordBits, wordWidths } from "./layout.ts";

/** Reads and writes values in Wasm memory. `bytes` is the size of the place: 1, 2, 4 or a multiple of 8. */
export class Storage {
  readonly bytes: Uint8Array;
  readonly words: Uint32Array;
  readonly #view: DataView;

  constructor(buffer: ArrayBuffer) {
    this.bytes = new Uint8Array(buffer);
    this.words = new Uint32Array(buffer);
    this.#view = new DataView(buffer);
  }

  /** For values of at most 53 bits in places of 8 bytes. */
  readNumber(address: number): number {
    return this.words[address >> 2] + this.words[(address >> 2) + 1] * 2 ** 32;
  }

  writeNumber(address: number, value: number): void {
    this.words[address >> 2] = value;
    this.words[(address >> 2) + 1] = value / 2 ** 32;
  }

  read(address: number, bytes: number): bigint {
    if (bytes <= 4)
      return BigInt(
        bytes === 4
          ? this.words[address >> 2]
          : bytes === 2
            ? this.#view.getUint16(address, true)
            : this.bytes[address],
      );
    let value = 0n;
    for (let offset = bytes - 8; offset >= 0; offset -= 8)
      value = (value << 64n) | this.#view.getBigUint64(address + offset, true);
    return value;
  }

  write(address: number, bytes: number, value: number | bigint): void {
    if (bytes === 4) this.words[address >> 2] = Number(value);
    else if (bytes === 2) this.#view.setUint16(address, Number(value), true);
    else if (bytes === 1) this.bytes[address] = Number(value);
    else
      for (let offset = 0; offset < bytes; offset += 8)
        this.#view.setBigUint64(address + offset, bitsOf(BigInt(value), 8 * offset, wordBits), true);
  }
}

/** Seeded values of any width, by SplitMix64. */
export function noise(seed: number): (width: number) => bigint {
  let state = BigInt(Math.trunc(seed));
  const next = (): bigint => {
    state = BigInt.asUintN(64, state + 0x9e3779b97f4a7c15n);
    const first = BigInt.asUintN(64, (state ^ (state >> 30n)) * 0xbf58476d1ce4e5b9n);
    const second = BigInt.asUintN(64, (first ^ (first >> 27n)) * 0x94d049bb133111ebn);
    return second ^ (second >> 31n);
  };
  return (width) => wordWidths(width).reduce((value) => (value << 64n) | next(), 0n) & ones(width);
}

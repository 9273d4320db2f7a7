import { InputError } from "../../sim/index.ts";

const pageSize = 4096;

/** Bytes at any address up to 2^53. Only pages that were written take space; the rest reads 0. */
export class SparseMemory {
  readonly #pages = new Map<number, Uint8Array>();

  get(address: number): number {
    return this.#pages.get(Math.floor(address / pageSize))?.[address % pageSize] ?? 0;
  }

  set(address: number, byte: number): void {
    const number = Math.floor(address / pageSize);
    let page = this.#pages.get(number);
    if (page === undefined) this.#pages.set(number, (page = new Uint8Array(pageSize)));
    page[address % pageSize] = byte;
  }

  load(address: number, bytes: ArrayLike<number>): void {
    checkAddress(address);
    for (let place = 0; place < bytes.length; place++) this.set(address + place, bytes[place]);
  }

  dump(address: number, length: number): Uint8Array {
    checkAddress(address);
    return Uint8Array.from({ length }, (_, place) => this.get(address + place));
  }
}

function checkAddress(address: number): void {
  if (!Number.isSafeInteger(address) || address < 0)
    throw new InputError(
      `An address must be a whole number from 0 up, but is ${address}. JavaScript's << and | need >>> 0.`,
    );
}

import { bit } from "./encoding.ts";

const identity = [0x07dc_0311, 0x5374_4e6f, 0x3437_3838];
const [controlBits, syncBit] = [0xffff_e0f8, 0x100];

/** STORM's coprocessor 15. What depends on the caches, the clock or a pin comes from `outside`. */
export class SystemCoprocessor {
  #control = 0x0100_0080;
  #taps = 0;
  /** Unknown once it has run with the clock. */
  #lfsr: number | undefined = 0;
  #output = 0;

  get protectsIo(): boolean {
    return bit(this.#control, 7);
  }

  read(register: number, outside: number): number {
    if (register === 6) return (this.#control | (outside & syncBit)) >>> 0;
    if (register === 8 || register === 9) return outside;
    if (register === 11) return this.#taps;
    if (register === 12) return this.#readLfsr(outside);
    if (register === 13) return ((outside & 0xffff_0000) | this.#output) >>> 0;
    return identity[register] ?? 0;
  }

  write(register: number, value: number): void {
    if (register === 6) this.#control = value & controlBits;
    if (register === 11) this.#taps = value;
    if (register === 12) this.#lfsr = value;
    if (register === 13) this.#output = value & 0xffff;
    if (this.#runsFreely) this.#lfsr = undefined;
  }

  get #runsFreely(): boolean {
    return bit(this.#control, 13) && !bit(this.#control, 14);
  }

  #readLfsr(outside: number): number {
    const value = this.#lfsr ?? outside;
    if (this.#runsFreely) return value;
    const fed = ((value & this.#taps) >>> 0).toString(2).replaceAll("0", "").length % 2;
    const stepped = bit(this.#control, 15) ? (value << 1) | fed : (value >>> 1) | (fed << 31);
    this.#lfsr = bit(this.#control, 13) ? stepped >>> 0 : value;
    return value;
  }
}

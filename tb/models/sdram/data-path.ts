import type { SdramPart } from "../../../rtl/sdram/part.ts";
import type { InoutPort } from "../../../sim/index.ts";
import type { SparseMemory } from "../sparse-memory.ts";
import type { Fail } from "./rules.ts";

/** Moves words between the storage and DQ, with the CAS latency and the byte masks. */
export class DataPath {
  readonly #dq: InoutPort;
  readonly #bytes: SparseMemory;
  readonly #lanes: number;
  readonly #fail: Fail;
  /** The address of the word for DQ after this edge, the next, and the one after. */
  #coming: (number | undefined)[] = [undefined, undefined, undefined];
  #lastMask = 0;
  #isDriving = false;

  constructor(dq: InoutPort, bytes: SparseMemory, { dataWidth }: SdramPart, fail: Fail) {
    this.#dq = dq;
    this.#bytes = bytes;
    this.#lanes = dataWidth / 8;
    this.#fail = fail;
  }

  get isReading(): boolean {
    return this.#isDriving || this.#coming.some((address) => address !== undefined);
  }

  read(address: number, casLatency: number): void {
    this.#coming[casLatency - 1] = address;
  }

  /** Returns whether any byte was stored. */
  write(address: number, mask: number): boolean {
    if (this.#isDriving) this.#fail("contention", "a word is written while one that was read is on DQ");
    this.#coming.fill(undefined);
    const bits = this.#dq.bits();
    let stored = false;
    for (let lane = 0; lane < this.#lanes; lane++) {
      if (((mask >> lane) & 1) === 1) continue;
      const digits = bits.slice(bits.length - 8 * lane - 8, bits.length - 8 * lane);
      const byte = Number(`0b${digits}`);
      if (Number.isNaN(byte)) this.#fail("unknown", `byte ${lane} of DQ is ${digits} as it is written`);
      this.#bytes.set(address + lane, byte);
      stored = true;
    }
    return stored;
  }

  /** Ends an edge. DQM acts on the word that is sampled two edges later. */
  drive(mask: number): void {
    const address = this.#coming.shift();
    this.#coming.push(undefined);
    const allLanes = 2 ** this.#lanes - 1;
    const drives = address !== undefined && (this.#lastMask & allLanes) !== allLanes;
    if (drives) {
      let word = 0;
      // A port floats only as a whole, so a masked lane among others carries the wrong byte instead.
      for (let lane = this.#lanes - 1; lane >= 0; lane--)
        word = word * 256 + (this.#bytes.get(address + lane) ^ (((this.#lastMask >> lane) & 1) * 0xff));
      this.#dq.set(word);
    } else if (this.#isDriving) this.#dq.release();
    this.#isDriving = drives;
    this.#lastMask = mask;
  }
}

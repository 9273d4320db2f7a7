import { randomUUID } from "node:crypto";
import { closeSync, openSync, writeSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileError } from "../files/read.ts";
import { replaceFile } from "../files/write.ts";
import { cached } from "../netlist/walk.ts";
import { keyOf, type Point } from "./points.ts";
import { fingerprint, portablePath, projectRoot, rawFormat, rawSuffix, rawVersion, valuesFor } from "./raw-format.ts";

/** Room for any safe integer. */
const digits = 16;
const [space, zero] = [0x20, 0x30];

/**
 * The raw file of this process. A test runner may kill its workers, so the file is brought up to date after every
 * simulation. That is one small write: the values are padded to one width, and overwritten where they stand.
 */
export class Recorder {
  readonly #root = projectRoot();
  readonly #path: string;
  readonly #sources = new Map<string, string>();
  readonly #points: Point[] = [];
  readonly #slots = new Map<string, number>();
  readonly #values: number[] = [];
  /** The values as they stand in the file, from byte `#start` on. */
  #text = Buffer.alloc(0);
  #start = 0;
  #hasNewPoints = true;
  #firstChanged = Infinity;
  #lastChanged = -1;

  constructor(folder: string) {
    this.#path = join(resolve(this.#root, folder), `${randomUUID()}${rawSuffix}`);
  }

  /** The place of the point's first value. */
  slotOf(given: Point): number {
    const point = { ...given, file: portablePath(this.#root, given.file) };
    return cached(this.#slots, keyOf(point), () => {
      cached(this.#sources, point.file, () => fingerprint(given.file));
      this.#points.push(point);
      this.#hasNewPoints = true;
      const size = valuesFor(point.kind);
      return this.#values.push(...new Array<number>(size).fill(0)) - size;
    });
  }

  add(slot: number, count: number): void {
    this.#set(slot, Math.min(this.#values[slot] + count, Number.MAX_SAFE_INTEGER));
  }

  setBits(slot: number, bits: number): void {
    this.#set(slot, (this.#values[slot] | bits) >>> 0);
  }

  save(): void {
    if (this.#hasNewPoints) this.#writeAll();
    else if (this.#lastChanged >= 0) this.#writeChanges();
    this.#hasNewPoints = false;
    this.#firstChanged = Infinity;
    this.#lastChanged = -1;
  }

  #set(slot: number, value: number): void {
    if (this.#values[slot] === value) return;
    this.#values[slot] = value;
    if (this.#hasNewPoints) return;
    this.#firstChanged = Math.min(this.#firstChanged, slot);
    this.#lastChanged = Math.max(this.#lastChanged, slot);
    for (let place = digits - 1, rest = value; place >= 0; place--, rest = Math.floor(rest / 10))
      this.#text[slot * (digits + 1) + place] = rest === 0 ? space : zero + (rest % 10);
  }

  #writeAll(): void {
    const sources = Object.fromEntries(this.#sources);
    const head = JSON.stringify({ format: rawFormat, version: rawVersion, sources, points: this.#points });
    const before = `${head.slice(0, -1)},"values":[`;
    const values = this.#values.map((value) => String(value).padStart(digits)).join(",");
    replaceFile(this.#path, `${before}${values}]}\n`);
    this.#start = Buffer.byteLength(before);
    this.#text = Buffer.from(values);
  }

  #writeChanges(): void {
    const from = this.#firstChanged * (digits + 1);
    const length = this.#lastChanged * (digits + 1) + digits - from;
    let file: number;
    try {
      file = openSync(this.#path, "r+");
    } catch {
      // Something has cleared the folder.
      return this.#writeAll();
    }
    try {
      writeSync(file, this.#text, from, length, this.#start + from);
    } catch (error) {
      throw fileError(this.#path, "write", error);
    } finally {
      closeSync(file);
    }
  }
}

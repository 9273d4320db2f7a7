import { closeSync, fstatSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileError } from "../files/read.ts";
import { InputError } from "../netlist/errors.ts";

const openPaths = new Set<string>();

/** A file that is written piece by piece. Writes are synchronous, so nothing is in flight when the process ends. */
export class OutputFile {
  /** False for a pipe or a device. */
  readonly isRegular: boolean;
  readonly #descriptor: number;
  readonly #fullPath: string;

  constructor(private readonly path: string) {
    this.#fullPath = resolve(path);
    if (openPaths.has(this.#fullPath))
      throw new InputError(`${path}: cannot write: another simulation is writing it. Give each its own file.`);
    this.#descriptor = this.#attempt(() => {
      mkdirSync(dirname(path), { recursive: true });
      return openSync(path, "w");
    });
    this.isRegular = fstatSync(this.#descriptor).isFile();
    if (this.isRegular) openPaths.add(this.#fullPath);
  }

  write(data: string | Uint8Array): void {
    if (data.length > 0) this.#attempt(() => writeFileSync(this.#descriptor, data));
  }

  close(): void {
    openPaths.delete(this.#fullPath);
    this.#attempt(() => closeSync(this.#descriptor));
  }

  #attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw fileError(this.path, "write", error);
    }
  }
}

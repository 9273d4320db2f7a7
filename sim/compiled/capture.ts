import type { Capture } from "../kernel/engine.ts";
import type { CaptureProgram } from "./emit-capture.ts";
import type { SprintArguments } from "./sprint-arguments.ts";
import type { Storage } from "./storage.ts";

/** A capture that runs inside Wasm, where the clock loop can call it too. */
export class CompiledCapture implements Capture {
  /** For the clock loop's table. */
  readonly wasm: () => number;
  readonly #sample: () => number;
  #started = false;

  constructor(
    private readonly program: CaptureProgram,
    private readonly storage: Storage,
    private readonly at: SprintArguments,
    exported: (name: string) => () => number,
  ) {
    this.wasm = exported("capture");
    this.#sample = exported("sample");
    storage.bytes.set(program.recordBytes, program.records);
    storage.words[program.end >> 2] = program.buffer;
  }

  get waiting(): number {
    return this.storage.words[this.program.end >> 2] - this.program.buffer;
  }

  get lastTime(): number {
    return this.#started ? this.storage.readNumber(this.program.lastTime) : -1;
  }

  capture(time: number): void {
    const { storage, program } = this;
    if (!this.#started) {
      this.#started = true;
      this.#sample();
      storage.writeNumber(program.lastTime, 0);
      program.usedSlots.forEach((isUsed, slot) => {
        if (isUsed) storage.words[(program.previous >> 2) + slot] = ~storage.words[(program.current >> 2) + slot];
      });
    }
    storage.writeNumber(this.at.now, time);
    storage.words[this.at.stepped >> 2] = -1;
    this.wasm();
  }

  take(): Uint8Array {
    const { buffer, end } = this.program;
    const text = this.storage.bytes.subarray(buffer, buffer + this.waiting);
    this.storage.words[end >> 2] = buffer;
    return text;
  }
}

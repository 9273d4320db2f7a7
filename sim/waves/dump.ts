import type { Capture } from "../kernel/engine.ts";
import type { OutputFile } from "./output-file.ts";

const flushBytes = 256 * 1024;

/** The body of a VCD: every value at the start time, then the changes. */
export class Dump {
  #reached: number;
  /** The line of each code, until the first values are written. */
  #firstValues: Map<string, string> | undefined = new Map();

  constructor(
    private readonly file: OutputFile,
    private readonly capture: Capture,
    private readonly start: number,
  ) {
    this.#reached = start;
  }

  /** The time of the last `#` line. */
  get last(): number {
    return Math.max(this.#reached, this.capture.lastTime);
  }

  /** Whether the first values are written, so that whatever is captured can follow them. */
  get hasBegun(): boolean {
    return this.#firstValues === undefined;
  }

  /** Records the present values, and says whether any has changed. Up to the start, later values replace earlier ones. */
  record(time: number): boolean {
    if (this.#firstValues !== undefined && time <= this.start) {
      this.capture.capture(time);
      const lines = Buffer.from(this.capture.take()).toString("latin1").split("\n").slice(1, -1);
      for (const line of lines)
        this.#firstValues.set(line.slice(line.startsWith("b") ? line.indexOf(" ") + 1 : 1), line);
      return lines.length > 0;
    }
    this.#begin();
    // A sprint may have filled the buffer.
    if (this.capture.waiting >= flushBytes) this.flush();
    const before = this.capture.waiting;
    this.capture.capture(time);
    const changed = this.capture.waiting > before;
    if (this.capture.waiting >= flushBytes) this.flush();
    return changed;
  }

  flush(): void {
    this.file.write(this.capture.take());
  }

  /** Makes the file complete up to `time`. */
  reach(time: number): void {
    if (time < this.start) return;
    this.#begin();
    this.flush();
    if (time > this.last) this.file.write(`#${(this.#reached = time)}\n`);
  }

  #begin(): void {
    if (this.#firstValues === undefined) return;
    const lines = [`#${this.start}`, "$dumpvars", ...this.#firstValues.values(), "$end"];
    this.#firstValues = undefined;
    this.file.write(`${lines.join("\n")}\n`);
  }
}

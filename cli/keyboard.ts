import type { SerialInput } from "../tb/harness/serial-bridge.ts";
import type { InputStream } from "./host.ts";

const controlC = 3;
/** Piped input is read only this far ahead of the program. */
const readAheadBytes = 2 ** 16;
/** How long a run waits for a pipe's first bytes, in milliseconds. A pipe may stay open and silent for good. */
const headStart = 100;

/** Standard input as the far end of a serial line. A terminal is raw until `close`: each key is sent, with no echo. */
export class Keyboard implements SerialInput {
  #queue: Buffer = Buffer.alloc(0);
  #hasEnded = false;
  #wake: (() => void) | undefined;

  constructor(
    private readonly stream: InputStream,
    private readonly onControlC: () => void,
  ) {
    if (stream.isTTY) stream.setRawMode?.(true);
    stream.on("data", this.#onData).on("end", this.#onEnd).on("error", this.#onEnd);
  }

  readonly #onData = (chunk: Buffer): void => {
    if (this.stream.isTTY && chunk.includes(controlC)) return this.onControlC();
    this.#queue = Buffer.concat([this.#queue, chunk]);
    if (!this.stream.isTTY && this.#queue.length > readAheadBytes) this.stream.pause();
    this.#wake?.();
  };

  readonly #onEnd = (): void => {
    this.#hasEnded = true;
    this.#wake?.();
  };

  /** Resolves once piped input has begun, so that even a run of a few cycles gets it. */
  async ready(): Promise<void> {
    if (this.stream.isTTY || this.#hasEnded || this.#queue.length > 0) return;
    const timer = setTimeout(() => this.#wake?.(), headStart);
    await new Promise<void>((resolve) => (this.#wake = resolve));
    clearTimeout(timer);
  }

  next(): number | "none yet" | "end" {
    if (this.#queue.length === 0) return this.#hasEnded ? "end" : "none yet";
    const byte = this.#queue[0];
    this.#queue = this.#queue.subarray(1);
    if (this.#queue.length === readAheadBytes / 2) this.stream.resume();
    return byte;
  }

  close(): void {
    if (this.stream.isTTY) this.stream.setRawMode?.(false);
    this.stream.off("data", this.#onData).off("end", this.#onEnd).destroy();
  }
}

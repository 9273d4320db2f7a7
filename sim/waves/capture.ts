import type { Capture, Engine, Reader, TracedValue } from "../kernel/engine.ts";
import { formatBits } from "../kernel/probe.ts";

interface Channel {
  readonly width: number;
  readonly reader: Reader;
  readonly floating: Reader | undefined;
  /** What follows the digits. */
  readonly ending: Uint8Array;
  /** A number for a known value of up to 32 bits, else its digits. */
  last: number | string;
}

const [zero, vectorMark] = Buffer.from("0b");
const timeLineBytes = 24;

/** Captures through the engine's readers, so it works on any engine. */
export class ReaderCapture implements Capture {
  readonly #channels: readonly Channel[];
  /** The most that one call can append. */
  readonly #stepBytes: number;
  #buffer = Buffer.alloc(0);
  waiting = 0;
  lastTime = -1;

  constructor(engine: Engine, values: readonly TracedValue[]) {
    this.#channels = values.map(({ value, floating, code }) => ({
      width: value.width,
      reader: engine.reader(value),
      floating: floating === undefined ? undefined : engine.reader(floating),
      ending: Buffer.from(value.width === 1 ? `${code}\n` : ` ${code}\n`),
      last: -1,
    }));
    this.#stepBytes = this.#channels.reduce((sum, { width, ending }) => sum + 1 + width + ending.length, timeLineBytes);
  }

  capture(time: number): void {
    const start = this.waiting;
    if (this.#buffer.length < start + this.#stepBytes)
      this.#buffer = Buffer.concat([this.#buffer], 2 * (start + this.#stepBytes));
    const buffer = this.#buffer;
    let end = start;
    for (const channel of this.#channels) {
      const value = present(channel);
      if (value === channel.last) continue;
      channel.last = value;
      if (end === start) end += buffer.write(`#${time}\n`, end, "latin1");
      if (channel.width > 1) buffer[end++] = vectorMark;
      if (typeof value === "string") end += buffer.write(value, end, "latin1");
      else for (let bit = 31 - Math.clz32(value | 1); bit >= 0; bit--) buffer[end++] = zero + ((value >>> bit) & 1);
      const { ending } = channel;
      for (let index = 0; index < ending.length; index++) buffer[end++] = ending[index];
    }
    if (end > start) this.lastTime = time;
    this.waiting = end;
  }

  take(): Uint8Array {
    const bytes = this.#buffer.subarray(0, this.waiting);
    this.waiting = 0;
    return bytes;
  }
}

function present({ width, reader, floating }: Channel): number | string {
  const value = width <= 32 && (floating === undefined || floating.number() === 0) ? reader.number() : -1;
  return value >= 0 ? value : formatBits(width, reader.logic(), floating?.logic());
}

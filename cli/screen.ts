import { performance } from "node:perf_hooks";
import { formatCount, formatRate } from "./figures.ts";
import type { Host } from "./host.ts";

const newline = 0x0a;
const eraseLine = "\r\x1b[K";
/** In milliseconds: the quiet time before a progress line shows, and between its updates. */
const [quietTime, updateTime] = [1000, 250];

/** A run's output, written in batches, and a progress line that keeps out of its way. */
export class Screen {
  #results: number[] = [];
  #trace = "";
  #flushing: NodeJS.Immediate | undefined;
  #showsProgress = false;
  #isMidLine = false;
  readonly #started: number;
  #nextProgress: number;

  constructor(
    private readonly host: Pick<Host, "stdout" | "stderr">,
    private readonly now: () => number = () => performance.now(),
  ) {
    this.#started = now();
    this.#nextProgress = this.#started + quietTime;
  }

  byte(byte: number): void {
    this.#results.push(byte);
    this.#flushSoon();
  }

  line(text: string): void {
    for (const byte of Buffer.from(`${text}\n`)) this.byte(byte);
  }

  trace(line: string): void {
    this.#trace += `${line}\n`;
    this.#flushSoon();
  }

  progress(cycles: number, limit?: number): void {
    const now = this.now();
    // The line would overwrite a prompt.
    if (!this.host.stderr.isTTY || this.#isMidLine || now < this.#nextProgress) return;
    const share = limit === undefined ? "" : ` (${Math.floor((100 * cycles) / limit)}%)`;
    const rate = formatRate(cycles, (now - this.#started) / 1000);
    this.host.stderr.write(`${eraseLine}${formatCount(cycles)} cycles${share}, ${rate}. Ctrl-C stops.`);
    this.#showsProgress = true;
    this.#nextProgress = now + updateTime;
  }

  /** Writes what is left, and leaves the cursor at the start of a line. */
  close(): void {
    this.#flush();
    if (this.#isMidLine && this.host.stderr.isTTY) this.host.stderr.write("\n");
  }

  #flushSoon(): void {
    this.#flushing ??= setImmediate(() => this.#flush());
  }

  #flush(): void {
    const { stdout, stderr } = this.host;
    clearImmediate(this.#flushing);
    if (this.#showsProgress) stderr.write(eraseLine);
    if (this.#trace !== "") stderr.write(this.#trace);
    if (this.#results.length > 0) {
      stdout.write(Buffer.from(this.#results));
      this.#isMidLine = stdout.isTTY === true && this.#results.at(-1) !== newline;
    }
    if (stdout.isTTY || this.#trace !== "") this.#nextProgress = this.now() + quietTime;
    [this.#results, this.#trace, this.#flushing, this.#showsProgress] = [[], "", undefined, false];
  }
}

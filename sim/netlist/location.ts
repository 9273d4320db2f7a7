import { isAbsolute, relative } from "node:path";
import { fileURLToPath } from "node:url";

export interface SourceLine {
  readonly file: string;
  readonly line: number;
}

const frameworkFolder = fileURLToPath(new URL("..", import.meta.url));
const framePattern = /^\s*at (?:async )?(?:.*? \()?(.+?):(\d+):\d+\)?$/;

const isUserFile = (file: string): boolean =>
  isAbsolute(file) && (!file.startsWith(frameworkFolder) || /\.test\.ts$|[\\/]fixtures[\\/]/.test(file));

/** The line of the user's code that is running when this is made. Formatting a stack is slow, so that waits for a use. */
export class SourceLocation {
  #trace: Error | SourceLine;

  constructor(known?: SourceLine) {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 16;
    this.#trace = known ?? new Error();
    Error.stackTraceLimit = limit;
  }

  /** With an absolute path. */
  get source(): SourceLine {
    if (this.#trace instanceof Error) this.#trace = firstUserFrame(this.#trace.stack ?? "");
    return this.#trace;
  }

  toString(): string {
    const { file, line } = this.source;
    const fromHere = relative(process.cwd(), file);
    return `${fromHere.startsWith("..") ? file : fromHere}:${line}`;
  }
}

function firstUserFrame(stack: string): SourceLine {
  for (const frame of stack.split("\n")) {
    const found = framePattern.exec(frame);
    if (found === null) continue;
    const file = found[1].startsWith("file:") ? fileURLToPath(found[1]) : found[1];
    if (isUserFile(file)) return { file, line: Number(found[2]) };
  }
  return { file: "unknown", line: 0 };
}

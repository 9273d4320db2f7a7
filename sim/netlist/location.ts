import { isAbsolute, relative } from "node:path";
import { fileURLToPath } from "node:url";

export interface SourceLine {
  readonly file: string;
  readonly line: number;
}

const [netlistFolder, frameworkFolder, coresFolder] = ["./", "../", "../../rtl/"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);
const framePattern = /^\s*at (?:async )?(?:.*? \()?(.+?):(\d+):\d+\)?$/;

const isUserFile = (file: string): boolean =>
  isAbsolute(file) && (!file.startsWith(frameworkFolder) || /\.test\.ts$|[\\/]fixtures[\\/]/.test(file));

let standIn: SourceLine | undefined;

/** Runs `build` so that what it describes counts as written at `line`: for hardware that comes from another language. */
export function locatedAt<T>(line: SourceLine | undefined, build: () => T): T {
  const outer = standIn;
  standIn = line ?? outer;
  try {
    return build();
  } finally {
    standIn = outer;
  }
}

/** The line of the user's code that is running when this is made. Formatting a stack is slow, so that waits for a use. */
export class SourceLocation {
  #trace: Error | SourceLine;

  constructor(known?: SourceLine) {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 16;
    this.#trace = known ?? standIn ?? new Error();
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
  const frames = stack.split("\n").flatMap((frame) => {
    const found = framePattern.exec(frame);
    if (found === null) return [];
    const file = found[1].startsWith("file:") ? fileURLToPath(found[1]) : found[1];
    return file.startsWith(netlistFolder) ? [] : [{ file, line: Number(found[2]) }];
  });
  const inUserCode = frames.filter(({ file }) => isUserFile(file));
  // An error that one of our cores throws itself is about an option, so it belongs to the caller.
  const isInCore = ({ file }: SourceLine): boolean => file.startsWith(coresFolder) && !file.endsWith(".test.ts");
  const caller = frames.length > 0 && isInCore(frames[0]) ? inUserCode.find((frame) => !isInCore(frame)) : undefined;
  return caller ?? inUserCode.at(0) ?? { file: "unknown", line: 0 };
}

import { InputError } from "../../../sim/index.ts";

export interface SourceLine {
  readonly file: string;
  readonly number: number;
  /** Its rank among the lines of all files, as they are read. */
  readonly order: number;
}

export interface Place {
  readonly line: SourceLine;
  readonly column: number;
}

export const formatLine = ({ file, number }: SourceLine): string => `${file}:${number}`;

/** A fault in the source. Thrown, it ends one statement and the rest go on. */
export class Problem extends Error {
  constructor(
    readonly place: Place,
    cause: string,
  ) {
    super(`${formatLine(place.line)}:${place.column}: ${cause}.`);
  }
}

/** Runs `work`, and notes a problem that it throws. */
export function attempt<T>(problems: Problem[], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    problems.push(error);
    return undefined;
  }
}

export const maxProblems = 100;

/** Throws all the problems as one error, in the order of the source. */
export function reportProblems(problems: readonly Problem[]): void {
  if (problems.length === 0) return;
  const sorted = problems.toSorted(({ place: a }, { place: b }) => a.line.order - b.line.order || a.column - b.column);
  const messages = [...new Set(sorted.map(({ message }) => message))];
  const more = messages.length > maxProblems ? [`Only the first ${maxProblems} errors are shown.`] : [];
  throw new InputError([...messages.slice(0, maxProblems), ...more].join("\n"));
}

import { InputError } from "../netlist/errors.ts";
import { SourceLocation, type SourceLine } from "../netlist/location.ts";
import { cached } from "../netlist/walk.ts";

/** Something that the import ignored or had to decide. */
export interface Note {
  readonly at?: SourceLine;
  readonly text: string;
  /** It matters only if the design uses this module. */
  readonly module?: string;
}

export const placeOf = (at: SourceLine): string => new SourceLocation(at).toString();
const located = (at: SourceLine | undefined, text: string): string =>
  at === undefined ? text : `${placeOf(at)}: ${text}`;

export const refusal = (at: SourceLine | undefined, cause: string): InputError => new InputError(located(at, cause));

export const compareLines = (a: SourceLine | undefined, b: SourceLine | undefined): number =>
  a?.file === b?.file ? (a?.line ?? 0) - (b?.line ?? 0) : (a?.file ?? "") < (b?.file ?? "") ? -1 : 1;

/** One line for each kind of note in each file. */
export function summarize(notes: readonly Note[]): string[] {
  const groups = new Map<string, { first: Note; lines: Set<number | undefined> }>();
  for (const note of notes.toSorted((a, b) => compareLines(a.at, b.at)))
    cached(groups, `${note.at?.file}\n${note.text}`, () => ({ first: note, lines: new Set<number>() })).lines.add(
      note.at?.line,
    );
  return [...groups.values()].map(({ first: { at, text }, lines: { size } }) =>
    located(at, size === 1 ? text : `${text} (Also on ${size - 1} later line${size === 2 ? "" : "s"}.)`),
  );
}

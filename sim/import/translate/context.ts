import type { SourceLine } from "../../netlist/location.ts";
import type { Note } from "../messages.ts";
import type { Attributes } from "../tools/rtlil.ts";

/** What the translation needs to know about the sources. */
export interface Context {
  readonly notes: Note[];
  readonly alwaysLines: ReadonlySet<SourceLine>;
  /** The names that were used without a declaration. */
  readonly implicit: ReadonlySet<string>;
  readonly lineOf: (thing: { readonly attributes: Attributes }) => SourceLine | undefined;
}

/** A name as the user wrote it. */
export const plainName = (name: string): string => name.replace(/^\\/, "");

import type { WordFormat } from "../images/image.ts";
import type { Statement } from "./statement.ts";

/** The bytes of a statement. It is called once in each pass, so it must keep no state. */
export type Encoder = (statement: Statement) => ArrayLike<number>;

/** The back end of an assembler: all that differs between processors. Names are in lower case. */
export interface InstructionSet extends WordFormat {
  /** Addresses count bytes, and end here. */
  readonly memoryBytes: number;
  /** Instructions must start at a multiple of this. The default is 1. */
  readonly alignment?: number;
  /** The encoder of a mnemonic, if there is one. It may add directives, or replace those for data and space. */
  encoderFor(mnemonic: string): Encoder | undefined;
  /** Names that an equate may stand for, and that no label may take. */
  readonly registers?: readonly string[];
  /** For expressions, written `low(x)` or `low[x]`. */
  readonly functions?: Readonly<Record<string, (value: number) => number>>;
  /** Whether a label is known only between the other labels around it. */
  isLocal?(name: string): boolean;
  /** What starts a comment. The default is `;` and `//`. Block comments as in C always work. */
  readonly comments?: readonly string[];
  /** Whether a backslash in quotes starts an escape. The default is true. */
  readonly escapes?: boolean;
}

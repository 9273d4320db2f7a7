import { quote } from "../images/image.ts";
import type { InstructionSet } from "./instruction-set.ts";
import { Problem, type Place, type SourceLine } from "./problems.ts";

export interface Token extends Place {
  readonly kind: "name" | "number" | "string" | "character" | "symbol";
  /** As it was typed. */
  readonly text: string;
  /** In lower case. */
  readonly key: string;
}

const namePattern = String.raw`(?<name>[\p{L}_.@][\p{L}\p{M}\p{N}_.$@]*)`;
const otherPatterns = String.raw`(?<number>\d\w*|\$\w+)|(?<symbol><<|>>|[-+*/%&|^~!#$=:,()[\]])`;
const quotedPatterns = {
  escaped: String.raw`(?<string>"(?:\\.|[^"\\])*")|(?<character>'(?:\\.[^']*|[^\\])')`,
  plain: String.raw`(?<string>"[^"]*")|(?<character>'.')`,
};
const kinds: readonly Token["kind"][] = ["name", "number", "string", "character", "symbol"];
const maxLineLength = 100_000;

/** Splits the lines of one file, in order: a block comment may span several. */
export class Lexer {
  /** Where the block comment that is still open began. */
  openComment: Place | undefined;
  readonly #pattern: RegExp;
  readonly #comments: readonly string[];

  constructor({ comments = [";", "//"], escapes = true }: Pick<InstructionSet, "comments" | "escapes">) {
    this.#pattern = new RegExp(
      `${namePattern}|${otherPatterns}|${quotedPatterns[escapes ? "escaped" : "plain"]}`,
      "uys",
    );
    this.#comments = comments;
  }

  /** The tokens up to the first fault, so that a label before it is still defined. */
  split(text: string, line: SourceLine): { readonly tokens: Token[]; readonly problem?: Problem } {
    const tokens: Token[] = [];
    if (text.length > maxLineLength)
      return { tokens, problem: new Problem({ line, column: 1 }, `the line has over ${maxLineLength} characters`) };
    for (let at = 0; at < text.length;) {
      const place = { line, column: at + 1 };
      if (this.openComment !== undefined) {
        const end = text.indexOf("*/", at);
        if (end < 0) break;
        [at, this.openComment] = [end + 2, undefined];
      } else if (/\s/.test(text[at])) at++;
      else if (text.startsWith("/*", at)) [at, this.openComment] = [at + 2, place];
      else if (this.#comments.some((start) => text.startsWith(start, at))) break;
      else {
        this.#pattern.lastIndex = at;
        const found = this.#pattern.exec(text);
        const kind = kinds.find((each) => found?.groups?.[each] !== undefined);
        if (found === null || kind === undefined) return { tokens, problem: new Problem(place, strayCause(text, at)) };
        tokens.push({ line, column: at + 1, kind, text: found[0], key: found[0].toLowerCase().normalize() });
        at += found[0].length;
      }
    }
    return { tokens };
  }
}

function strayCause(text: string, at: number): string {
  const stray = String.fromCodePoint(text.codePointAt(at) ?? 0);
  if (stray === '"') return "the string is never closed";
  if (stray === "'") return "single quotes hold one character; a string takes double quotes";
  return `${quote(stray)} has no meaning here${"“”‘’".includes(stray) ? "; use straight quotes" : ""}`;
}

const numberForms: readonly (readonly [RegExp, string])[] = [
  [/^(\d+)$/, ""],
  [/^(?:0x|\$)([\da-f]+)$/, "0x"],
  [/^([\da-f]+)h$/, "0x"],
  [/^0b([01]+)$/, "0b"],
  [/^0o([0-7]+)$/, "0o"],
];

export function numberOf(token: Token): bigint {
  const digits = token.key.replaceAll("_", "");
  for (const [pattern, prefix] of numberForms) {
    const found = pattern.exec(digits);
    if (found !== null) return BigInt(prefix + found[1]);
  }
  throw new Problem(token, `${quote(token.text)} is not a number`);
}

const escapeCodes = new Map(
  Object.entries({ n: 10, r: 13, t: 9, a: 7, b: 8, f: 12, v: 11, e: 27, "\\": 92, '"': 34, "'": 39 }),
);

/** What stands between a token's quotes, in UTF-8. */
export function bytesOf(token: Token, escapes = true): number[] {
  const text = token.text.slice(1, -1);
  if (!escapes) return [...Buffer.from(text)];
  return [...text.matchAll(/\\(?:x([\da-fA-F]{2})|([0-3]?[0-7]{1,2})|(.))|[^\\]+/gsu)].flatMap((found) => {
    const [whole, hex, octal, letter] = found;
    if (hex !== undefined) return [Number.parseInt(hex, 16)];
    if (octal !== undefined) return [Number.parseInt(octal, 8)];
    if (letter === undefined) return [...Buffer.from(whole)];
    const code = escapeCodes.get(letter);
    if (code !== undefined) return [code];
    throw new Problem({ line: token.line, column: token.column + 1 + found.index }, `${whole} is not an escape`);
  });
}

/** Reads through the operands of one statement. */
export class Cursor {
  #index = 0;

  /** `before` is the token ahead of them, for errors at the end of an empty list. */
  constructor(
    private readonly tokens: readonly Token[],
    private readonly before: Token,
  ) {}

  get next(): Token | undefined {
    return this.tokens.at(this.#index);
  }

  /** Of the next token, or just after the last. */
  get place(): Place {
    const last = this.tokens.at(-1) ?? this.before;
    return this.next ?? { line: last.line, column: last.column + last.text.length };
  }

  skip(): void {
    this.#index++;
  }

  accept(key: string): boolean {
    if (this.next?.key !== key) return false;
    this.skip();
    return true;
  }

  expected(what: string): Problem {
    const found = this.next === undefined ? "the line ends" : `found ${quote(this.next.text)}`;
    return new Problem(this.place, `expected ${what}, but ${found}`);
  }
}

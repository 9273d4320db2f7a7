import type { SourceLine } from "../../netlist/location.ts";
import { refusal } from "../messages.ts";

export interface Token {
  readonly text: string;
  readonly at: SourceLine;
  /** What separates it from the token before. A line that ends in a backslash goes on. */
  readonly gap: "" | " " | "\n";
}

const pattern = new RegExp(
  [
    /\\[ \t]*\n|\s+/,
    /\/\/(?:(?!\\\n).)*|\/\*[^]*?(?:\*\/|$)/,
    /``|`\\`"|`"|`[A-Za-z_][\w$]*/,
    /"(?:[^"\\\n]|\\[^])*"/,
    /\\\S+/,
    /'[sS]?[bBoOdDhH][ \t]*[\da-fA-FxXzZ?_]*|'[01xXzZ]\b/,
    /[\w$]+|<=|[^]/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

/** Comments that synthesis tools obey become these tokens. */
export const hints = { off: "`translate_off", on: "`translate_on", cases: "`full_case" } as const;
const hintPattern = /^\/[/*]\s*(?:synopsys|synthesis|pragma)\s+(?:translate_(on|off)|(?:full|parallel)_case)\b/;

/** Verilog's tokens, without comments. `lineOf` gives the origin of each line, counted from 1. */
export function tokenize(source: string, lineOf: (line: number) => SourceLine): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  let at = lineOf(line);
  let gap: Token["gap"] = "\n";
  for (const [text] of source.matchAll(pattern)) {
    const isComment = text.startsWith("//") || text.startsWith("/*");
    if (text.startsWith("/*") && (text.length < 4 || !text.endsWith("*/")))
      throw refusal(at, "this comment never ends.");
    const hint = isComment ? hintPattern.exec(text) : null;
    if (hint !== null)
      tokens.push({ text: hint[1] === "on" ? hints.on : hint[1] === "off" ? hints.off : hints.cases, at, gap: "\n" });
    if (isComment || /^\\?\s/.test(text)) {
      gap = gap === "\n" || hint !== null || (/^\s/.test(text) && text.includes("\n")) ? "\n" : " ";
    } else {
      tokens.push({ text, at, gap });
      gap = "";
    }
    if (text.includes("\n")) at = lineOf((line += text.split("\n").length - 1));
  }
  return tokens;
}

/** An escaped name needs a space after it. */
export const spelling = ({ text, gap }: Token): string =>
  `${gap === "" ? "" : " "}${text}${text.startsWith("\\") ? " " : ""}`;

/** Source text, and where each of its lines came from. */
export interface MappedText {
  readonly text: string;
  readonly lines: readonly SourceLine[];
}

export function joinTokens(tokens: readonly Token[]): MappedText {
  const lines: SourceLine[] = [];
  const parts = tokens.map((token) => {
    if (token.at === lines.at(-1)) return spelling(token);
    lines.push(token.at);
    return `${lines.length > 1 ? "\n" : ""}${spelling(token)}`;
  });
  return { text: `${parts.join("")}\n`, lines };
}

export const nesting = (text: string): number => (/^[([{]$/.test(text) ? 1 : /^[)\]}]$/.test(text) ? -1 : 0);

/** The index after the bracket that closes the one at `start`. */
export function afterBrackets(tokens: readonly Token[], start: number): number {
  let depth = 0;
  for (let index = start; index < tokens.length; index++) {
    depth += nesting(tokens[index].text);
    if (depth === 0) return index + 1;
  }
  throw refusal(tokens[start].at, `this ${tokens[start].text} is never closed.`);
}

/** Splits at the commas that no bracket encloses. */
export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += nesting(token.text);
    if (token.text === "," && depth === 0) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return parts;
}

/** The text that a string token stands for. */
export const stringOf = (text: string): string => text.slice(1, -1).replaceAll(/\\(["\\])/g, "$1");

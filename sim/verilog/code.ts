import type { Expr } from "../netlist/expression.ts";
import type { SourceLocation } from "../netlist/location.ts";

/** A line of Verilog whose expressions are still to be written: what is shared shows only once all lines exist. */
export interface Line {
  readonly parts: readonly (string | Expr)[];
  readonly depth: number;
  /** Becomes a comment. */
  readonly at?: SourceLocation;
}

export const line = (texts: TemplateStringsArray, ...holes: (string | number | Expr)[]): Line => ({
  parts: texts.flatMap((text, index) => {
    const hole = holes.at(index) ?? "";
    return [text, typeof hole === "number" ? String(hole) : hole];
  }),
  depth: 0,
});

export const blank = line``;
export const from = (at: SourceLocation, written: Line): Line => ({ ...written, at });
export const indented = (lines: readonly Line[]): Line[] => lines.map((each) => ({ ...each, depth: each.depth + 1 }));

export const separated = (lines: readonly Line[]): Line[] =>
  lines.map((each, index) => (index === lines.length - 1 ? each : { ...each, parts: [...each.parts, ","] }));

/** `head begin … end`. */
export const block = (head: Line, body: readonly Line[]): Line[] => [
  { ...head, parts: [...head.parts, " begin"] },
  ...indented(body),
  line`end`,
];

export const directive = (text: string): Line => line`\`${text}`;

export const simulationOnly = (lines: readonly Line[]): Line[] =>
  lines.length === 0 ? [] : [directive("ifndef SYNTHESIS"), ...lines, directive("endif")];

/** Tells Verilator that what it would warn of in these lines is what the design asked for. */
export const intended = (warnings: readonly string[], lines: readonly Line[]): Line[] => [
  line`// verilator lint_save`,
  ...warnings.map((warning) => line`// verilator lint_off ${warning}`),
  ...lines,
  line`// verilator lint_restore`,
];

/** The range in a declaration, with its space. */
export const dimension = (width: number, lo = 0): string => (width === 1 ? "" : `[${lo + width - 1}:${lo}] `);

export const partSelect = (lo: number, width: number): string =>
  width === 1 ? `[${lo}]` : `[${lo + width - 1}:${lo}]`;

export function literal(width: number, value: bigint): string {
  if (width === 1) return `1'b${value}`;
  if (value < 10n || (width <= 6 && value < 64n)) return `${width}'d${value}`;
  // Lexers limit the length of a token.
  if (width > 1024) return `{${literal(width - 1024, value >> 1024n)}, ${literal(1024, BigInt.asUintN(1024, value))}}`;
  return `${width}'h${value.toString(16)}`;
}

const columns = 120;

/** Indents a line, and folds it at spaces if it is long. */
export function layOut(text: string, depth: number): string {
  if (text === "") return text;
  const margin = "  ".repeat(depth);
  const rows = text.split("\n").flatMap((row) => {
    if (margin.length + row.length <= columns || /"|\/\//.test(row)) return [row];
    const folded = [""];
    for (const word of row.split(/(?= )/)) {
      const last = folded.length - 1;
      if (folded[last] === "" || folded[last].length + word.length <= columns - 4 - margin.length) folded[last] += word;
      else folded.push(word.trimStart());
    }
    return folded;
  });
  return margin + rows.join(`\n${margin}    `);
}

import { ones } from "../netlist/bigint.ts";
import { constant, isConstant, slice } from "../netlist/build.ts";
import type { Expr } from "../netlist/expression.ts";
import type { Arm, BitPattern, Branch, MemoryWrite, Statement } from "../netlist/module.ts";
import { block, indented, intended, line, literal, partSelect, type Line } from "./code.ts";
import { addressing } from "./legalize.ts";
import type { Symbols } from "./symbols.ts";
import type { Variables } from "./variables.ts";

/** One branch of an `if`; the last may have no condition. */
export interface Alternative {
  readonly condition?: Expr;
  readonly lines: readonly Line[];
}

export function ifChain(alternatives: readonly Alternative[]): Line[] {
  if (alternatives[0].condition === undefined) return [...alternatives[0].lines];
  const chain = alternatives.flatMap(({ condition, lines }, index) => {
    const before = index === 0 ? "" : "end else ";
    return [
      condition === undefined ? line`${before}begin` : line`${before}if (${condition}) begin`,
      ...indented(lines),
    ];
  });
  return chain.length === 2 && alternatives.length === 1
    ? [joined(line`if (${alternatives[0].condition}) `, alternatives[0].lines[0])]
    : [...chain, line`end`];
}

/** What a branch tests, if it is written as a `case`. */
const subjectOf = ({ subject, arms }: Branch): Expr | undefined =>
  subject?.op === "const" || arms[0].condition === undefined ? undefined : subject;

const joined = (head: Line, rest: Line): Line => ({ ...head, parts: [...head.parts, ...rest.parts] });

/** Writes the statements of `always` blocks. */
export class StatementWriter {
  constructor(
    private readonly symbols: Symbols,
    private readonly variables: Variables,
    private readonly operator: "=" | "<=",
  ) {}

  lines(body: readonly Statement[]): Line[] {
    return body.flatMap((statement) => {
      if (statement.kind === "write") return this.#write(statement);
      if (statement.kind === "assign") {
        const { target, value } = statement;
        return line`${this.variables.target(target)} ${this.operator} ${this.symbols.labelled(target.signal, value)};`;
      }
      if (statement.kind !== "branch") return [];
      const subject = subjectOf(statement);
      return subject === undefined ? ifChain(this.alternatives([statement])) : this.#case(subject, statement.arms);
    });
  }

  /** A body as the end of an `if` chain: one that is only a `when` goes on with `else if`. */
  alternatives(body: readonly Statement[]): Alternative[] {
    const [only] = body;
    if (body.length !== 1 || only.kind !== "branch" || subjectOf(only) !== undefined)
      return [{ lines: this.lines(body) }];
    return only.arms.flatMap(({ condition, body: inner }) =>
      condition === undefined ? this.alternatives(inner) : { condition, lines: this.lines(inner) },
    );
  }

  #case(subject: Expr, arms: readonly Arm[]): Line[] {
    const all = ones(subject.width);
    const seen = new Set<string>();
    const patterns: BitPattern[] = [];
    const item = (label: string, body: readonly Statement[]): Line[] => {
      const lines = this.lines(body);
      return lines.length > 1 ? block(line`${label}:`, lines) : [joined(line`${label}: `, lines.at(0) ?? line`;`)];
    };
    const items = arms.flatMap((arm) => {
      if (arm.condition === undefined) return [];
      const labels = (arm.patterns ?? []).flatMap((pattern) => {
        const label = this.#label(subject, pattern);
        if (seen.has(label)) return [];
        seen.add(label);
        patterns.push(pattern);
        return [label];
      });
      return labels.length === 0 ? [] : item(labels.join(", "), arm.body);
    });
    // The last arm of a complete match also takes the unused codes.
    const last = arms.find(({ condition }) => condition === undefined);
    const own = (last?.patterns ?? []).map((pattern) => this.#label(subject, pattern));
    const note = own.length === 0 ? "" : ` /* for ${own.join(", ")} */`;
    const wild = patterns.filter(({ care }) => care !== all);
    const lines = [
      line`${wild.length > 0 ? "casez" : "case"} (${subject})`,
      ...indented([...items, ...item(`default${note}`, last?.body ?? [])]),
      line`endcase`,
    ];
    const overlaps = wild.some((a) => patterns.some((b) => a !== b && ((a.value ^ b.value) & a.care & b.care) === 0n));
    return overlaps ? intended(["CASEOVERLAP"], lines) : lines;
  }

  #label(subject: Expr, { value, care }: BitPattern): string {
    const { width } = subject;
    if (care === ones(width)) return this.symbols.labelFor(subject, constant(width, value)) ?? literal(width, value);
    const [digits, cared] = [value, care].map((bits) => bits.toString(2).padStart(width, "0"));
    return `${width}'b${digits.replaceAll(/./g, (digit, place: number) => (cared[place] === "1" ? digit : "?"))}`;
  }

  /** A lane at a time, which is the form in which synthesis finds byte enables. */
  #write({ memory, address, data, mask = constant(1, 1n) }: MemoryWrite): Line[] {
    const { index, inRange } = addressing(memory, address);
    const isPlain = ["signal", "const", "slice", "cat"].includes(index.op);
    const name = this.symbols.nameOf(memory);
    const place = isPlain ? line`${name}[${index}]` : line`${name}[{${index}}]`;
    const width = data.width / mask.width;
    const lines = Array.from({ length: mask.width }, (_, lane) => {
      const bits = mask.width === 1 ? "" : partSelect(lane * width, width);
      const store = joined(place, line`${bits} <= ${slice(data, lane * width, width)};`);
      const enable = slice(mask, lane, 1);
      return ifChain([{ condition: isConstant(enable, 1n) ? undefined : enable, lines: [store] }]);
    }).flat();
    return ifChain([{ condition: inRange, lines }]);
  }
}

import type { Expr } from "../netlist/expression.ts";
import type { BitPattern, Branch } from "../netlist/module.ts";
import { ones } from "../netlist/bigint.ts";

/** Tells an arm from the others on its line, in words that stay the same in every configuration of the module. */
export function armName({ arms, subject }: Branch, index: number): string {
  const { condition, patterns } = arms[index];
  if (subject !== undefined && patterns !== undefined)
    return `case ${patterns.map((pattern) => patternName(subject, pattern)).join(" | ")}`;
  if (condition === undefined) return "otherwise";
  if (index === 0) return "when";
  const onSameLine = arms.slice(1, index).filter(({ at }) => at.source.line === arms[index].at.source.line);
  return onSameLine.length === 0 ? "elseWhen" : `elseWhen ${onSameLine.length + 1}`;
}

/** The path on which no arm runs. */
export const skipName = ({ arms, subject }: Branch): string =>
  subject !== undefined ? "no case matches" : arms.length === 1 ? "when is false" : "every condition is false";

function patternName(subject: Expr, { value, care }: BitPattern): string {
  if (care === ones(subject.width)) {
    const labels = subject.op === "signal" ? (subject.labels?.values ?? []) : [];
    const label = [...labels].find(([, code]) => code === value);
    return label?.[0] ?? (value < 10n ? String(value) : `0x${value.toString(16)}`);
  }
  return Array.from({ length: subject.width }, (_, index) => BigInt(subject.width - 1 - index))
    .map((bit) => (((care >> bit) & 1n) === 0n ? "?" : (value >> bit) & 1n))
    .join("");
}

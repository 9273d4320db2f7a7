import type { TracedValue } from "../kernel/engine.ts";
import type { Expr } from "../netlist/expression.ts";
import { cached } from "../netlist/walk.ts";
import { membersOf, type Group, type Variable } from "./hierarchy.ts";
import { codeFor } from "./names.ts";

/** The bit range that follows a vector's name. */
export const rangeOf = ({ value: { width } }: Variable): string => (width > 1 ? `[${width - 1}:0]` : "");

/** The declarations of a VCD, and the values that they stand for. Variables with one value share one code. */
export function declare(top: Group, traced: ReadonlySet<Variable>): { header: string; values: TracedValue[] } {
  const values: TracedValue[] = [];
  const codes = new Map<Expr, Map<Expr | undefined, string>>();
  const codeOf = ({ value, floating }: Variable): string =>
    cached(
      cached(codes, value, () => new Map<Expr | undefined, string>()),
      floating,
      () => {
        const code = codeFor(values.length);
        values.push({ value, floating, code });
        return code;
      },
    );
  const scope = (instance: Group): string => {
    const lines = membersOf(instance).map((item) => {
      if (item.kind === "instance") return scope(item);
      if (item.kind !== "variable" || !traced.has(item)) return "";
      const reference = `${item.vcdName} ${rangeOf(item)}`.trimEnd();
      return `$var wire ${item.value.width} ${codeOf(item)} ${reference} $end\n`;
    });
    const body = lines.join("");
    return body === "" && instance !== top ? "" : `$scope module ${instance.vcdName} $end\n${body}$upscope $end\n`;
  };
  // There is no $date, so that equal runs give equal files.
  return { header: `$version deltawire $end\n$timescale 1ps $end\n${scope(top)}$enddefinitions $end\n`, values };
}

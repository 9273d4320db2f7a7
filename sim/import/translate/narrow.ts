// Verilog computes in 32 bits wherever a plain number takes part. These bring values back to the widths that matter.
import { bitLength } from "../../netlist/bigint.ts";
import { partsOf, type Value, type Values } from "./values.ts";

/** The width without leading zeros. */
export function usedWidth(value: Value): number {
  const top = partsOf(value)[partsOf(value).length - 1];
  return top.kind === "constant" ? Math.max(value.width - top.width + bitLength(top.bits), 1) : value.width;
}

export const trimmed = (values: Values, value: Value): Value => values.resize(value, usedWidth(value));

/** A slice, taken from the operands where low bits depend on low bits only. */
export function narrowed(values: Values, value: Value, lo: number, width: number, depth = 6): Value {
  if (lo === 0 && width < value.width && value.width === 32 && depth > 0) {
    const cut = (arg: Value): Value => narrowed(values, arg, 0, width, depth - 1);
    if (value.kind === "choice" && value.decision.order === undefined)
      return values.withArgs(value, value.args.map(cut));
    if (value.kind === "operation" && value.operator === "shl")
      return values.withArgs(value, [cut(value.args[0]), value.args[1]]);
    if (value.kind === "operation" && /^(add|sub|mul|neg|and|or|xor|not)$/.test(value.operator))
      return values.withArgs(value, value.args.map(cut));
  }
  return values.slice(value, lo, width);
}

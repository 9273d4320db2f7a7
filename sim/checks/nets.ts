import { and, cat, not, or, reduce, sext, unknown, zeros } from "../netlist/build.ts";
import type { NetDriver } from "../netlist/design.ts";
import type { Expr } from "../netlist/expression.ts";

/** `part` at bit `lo` of a value of `width` bits, with zeros around it. */
export const placed = (part: Expr, lo: number, width: number): Expr =>
  cat([zeros(width - lo - part.width), part, zeros(lo)]);

/** What a driver of some bits of a net puts on the whole net. */
export const drivenBits = (
  value: Expr,
  enable: Expr,
  lo: number,
  width: number,
): Pick<NetDriver, "value" | "mask"> => ({
  value: placed(value, lo, width),
  mask: placed(sext(enable, value.width), lo, width),
});

export interface Pulls {
  up: Expr;
  down: Expr;
}

/** The logic that stands for a tri-state net: its value, the bits that float, and whether drivers disagree. */
export function resolveNet(
  width: number,
  drivers: readonly NetDriver[],
  pulls: Pulls,
): { value: Expr; floating: Expr; contention: Expr } {
  const union = (parts: Expr[]): Expr => (parts.length === 0 ? zeros(width) : parts.reduce(or));
  const high = union(drivers.map(({ value, mask }) => and(value, mask)));
  const low = union(drivers.map(({ value, mask }) => and(not(value), mask)));
  const undriven = not(union(drivers.map(({ mask }) => mask)));
  const floating = and(undriven, not(or(pulls.up, pulls.down)));
  return {
    value: or(or(high, and(undriven, pulls.up)), and(floating, unknown(width))),
    floating,
    contention: reduce("any", and(high, low)),
  };
}

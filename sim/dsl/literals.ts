import { bitLength, ones } from "../netlist/bigint.ts";
import { and, compare, constant, or, zeros } from "../netlist/build.ts";
import { DesignError } from "../netlist/errors.ts";
import type { Expr } from "../netlist/expression.ts";
import type { BitPattern } from "../netlist/module.ts";
import { describe } from "./builder.ts";

const maxWidth = 65_536;

export const bitCount = (width: number): string => (width === 1 ? "1 bit" : `${width} bits`);

export function checkWidth(width: number, owner: string): number {
  if (Number.isInteger(width) && width >= 0 && width <= maxWidth) return width;
  throw new DesignError(`the width of ${owner} must be a whole number from 0 to ${maxWidth}, but is ${String(width)}.`);
}

/** Why a value is no constant of this width, or nothing if it is one. */
export function misfit(value: unknown, width: number, owner: string): string | undefined {
  if (typeof value === "boolean")
    return `${owner} got the JavaScript boolean ${value}.\nCompare hardware values with .eq(), or write 1 or 0.`;
  if (typeof value !== "number" && typeof value !== "bigint") {
    return `${owner} needs a number or a bigint, but got ${typeof value === "string" ? JSON.stringify(value) : value === undefined ? "undefined" : `a value of type ${typeof value}`}.`;
  }
  if (typeof value === "number" && !Number.isSafeInteger(value)) {
    return `${owner} got ${value}, which is not an exact whole number.\nAbove 53 bits, write a bigint such as 0x1fffffffffffffffn.`;
  }
  const big = BigInt(value);
  if (big < 0n) {
    const hint = `For its two's complement, write 0x${BigInt.asUintN(width, big).toString(16)}; JavaScript's << and | need >>> 0.`;
    return `${value} does not fit ${owner}, which has ${bitCount(width)} and no sign.\n${hint}`;
  }
  return big > ones(width)
    ? `${value} does not fit ${owner}, which has ${bitCount(width)}: it needs ${bitLength(big)}.`
    : undefined;
}

export function fit(value: number | bigint, width: number, owner: () => string): bigint {
  if (misfit(value, width, "") !== undefined) throw new DesignError(misfit(value, width, owner()) ?? "");
  return BigInt(value);
}

/** A value, or its bits as text with `?` or `-` for any bit, such as `"01??_1???"`. A list matches if one entry does. */
export type Pattern = number | bigint | string | readonly (number | bigint | string)[];

export function parsePatterns(pattern: Pattern, subject: Expr): BitPattern[] {
  const { width } = subject;
  return [pattern].flat().map((one) => {
    if (typeof one !== "string") return { value: fit(one, width, () => describe(subject)), care: ones(width) };
    const bits = one.replaceAll(/[\s_]/g, "");
    if (!/^[01?-]*$/.test(bits))
      throw new DesignError(`the pattern "${one}" may hold only 0, 1, ? and -, with spaces or _ between.`);
    if (bits.length !== width) {
      throw new DesignError(
        `the pattern "${one}" has ${bitCount(bits.length)}, but ${describe(subject)} has ${width}.`,
      );
    }
    const care = bits.replaceAll("0", "1").replaceAll(/[?-]/g, "0");
    return { value: BigInt(`0b0${bits.replaceAll(/[?-]/g, "0")}`), care: BigInt(`0b0${care}`) };
  });
}

export function matchCondition(subject: Expr, patterns: readonly BitPattern[]): Expr {
  const { width } = subject;
  const tests = patterns.map(({ value, care }) =>
    compare("eq", care === ones(width) ? subject : and(subject, constant(width, care)), constant(width, value)),
  );
  return tests.length === 0 ? zeros(1) : tests.reduce(or);
}

/** Whether every value matches one of the patterns. */
export function coverEverything(patterns: readonly BitPattern[]): boolean {
  if (patterns.some(({ care }) => care === 0n)) return true;
  const share = patterns.reduce((sum, { care }) => sum + 2 ** -care.toString(2).replaceAll("0", "").length, 0);
  if (share < 0.999) return false;
  const bit = patterns[0].care & -patterns[0].care;
  return [0n, bit].every((level) =>
    coverEverything(
      patterns
        .filter(({ value, care }) => (care & bit) === 0n || (value & bit) === level)
        .map(({ value, care }) => ({ value, care: care & ~bit })),
    ),
  );
}

import * as build from "../netlist/build.ts";
import { DesignError } from "../netlist/errors.ts";
import type { Arithmetic, Comparison, Expr, Shift } from "../netlist/expression.ts";
import { bitsFor } from "../netlist/bigint.ts";
import { describe } from "./builder.ts";
import { bitCount, checkWidth, fit, matchCondition, parsePatterns, type Pattern } from "./literals.ts";
import type { SliceWidth } from "./width.ts";

/** A hardware value of W bits, or a constant that fits them. */
export type Operand<W extends number = number> = Bits<W> | number | bigint;

declare const widthInType: unique symbol;

/** An expression of W bits. `Bits` alone has a width that is checked at elaboration. */
export class Bits<W extends number = number> {
  /** A method's parameter is bivariant: 8 and 4 clash, while `number` goes with either. */
  declare readonly [widthInType]: { sameWidth(width: W): void }["sameWidth"];
  /** @internal */
  readonly node: Expr;

  /** @internal */
  constructor(node: Expr) {
    this.node = node;
  }

  get width(): number {
    return this.node.width;
  }

  /** Wraps, like all arithmetic here. */
  add(other: Operand<W>): Bits<W> {
    return this.#arithmetic("add", [other]);
  }

  sub(other: Operand<W>): Bits<W> {
    return this.#arithmetic("sub", [other]);
  }

  /** The low half of the product. Extend both operands first for all of it. */
  mul(other: Operand<W>): Bits<W> {
    return this.#arithmetic("mul", [other]);
  }

  /** Unsigned. Division by zero gives all ones. */
  div(other: Operand<W>): Bits<W> {
    return this.#arithmetic("div", [other]);
  }

  /** Unsigned. The remainder of a division by zero is the dividend. */
  rem(other: Operand<W>): Bits<W> {
    return this.#arithmetic("rem", [other]);
  }

  /** Signed, rounding towards zero. Division by zero gives all ones; the most negative value over -1 is itself. */
  sdiv(other: Operand<W>): Bits<W> {
    const divisor = new Bits<W>(this.#signed("sdiv", other));
    const negative = this.msb().xor(divisor.msb()).and(divisor.any());
    return this.#negatedIf(this.msb()).div(divisor.#negatedIf(divisor.msb())).#negatedIf(negative);
  }

  /** Signed, with the sign of the dividend. */
  srem(other: Operand<W>): Bits<W> {
    const divisor = new Bits<W>(this.#signed("srem", other));
    return this.#negatedIf(this.msb()).rem(divisor.#negatedIf(divisor.msb())).#negatedIf(this.msb());
  }

  and(...others: Operand<W>[]): Bits<W> {
    return this.#arithmetic("and", others);
  }

  or(...others: Operand<W>[]): Bits<W> {
    return this.#arithmetic("or", others);
  }

  xor(...others: Operand<W>[]): Bits<W> {
    return this.#arithmetic("xor", others);
  }

  not(): Bits<W> {
    return new Bits(build.not(this.node));
  }

  neg(): Bits<W> {
    return new Bits(build.arithmetic("sub", build.zeros(this.width), this.node));
  }

  eq(other: Operand<W>): Bits<1> {
    return compare("eq", this.node, this.#unsigned("eq", other));
  }

  ne(other: Operand<W>): Bits<1> {
    return compare("eq", this.node, this.#unsigned("ne", other)).not();
  }

  lt(other: Operand<W>): Bits<1> {
    return compare("lt", this.node, this.#unsigned("lt", other));
  }

  le(other: Operand<W>): Bits<1> {
    return compare("lt", this.#unsigned("le", other), this.node).not();
  }

  gt(other: Operand<W>): Bits<1> {
    return compare("lt", this.#unsigned("gt", other), this.node);
  }

  ge(other: Operand<W>): Bits<1> {
    return compare("lt", this.node, this.#unsigned("ge", other)).not();
  }

  /** Signed, like `sle`, `sgt` and `sge`. A constant may be negative. */
  slt(other: Operand<W>): Bits<1> {
    return compare("slt", this.node, this.#signed("slt", other));
  }

  sle(other: Operand<W>): Bits<1> {
    return compare("slt", this.#signed("sle", other), this.node).not();
  }

  sgt(other: Operand<W>): Bits<1> {
    return compare("slt", this.#signed("sgt", other), this.node);
  }

  sge(other: Operand<W>): Bits<1> {
    return compare("slt", this.node, this.#signed("sge", other)).not();
  }

  /** Whether the value matches any of the patterns. */
  matches(...patterns: Pattern[]): Bits<1> {
    return new Bits(matchCondition(this.node, parsePatterns(patterns.flat(), this.node)));
  }

  /** A count past the width shifts everything out. */
  shl(count: Operand): Bits<W> {
    return this.#shift("shl", count);
  }

  shr(count: Operand): Bits<W> {
    return this.#shift("shr", count);
  }

  /** Shifts right, filling with the top bit. */
  sra(count: Operand): Bits<W> {
    return this.#shift("sra", count);
  }

  /** Out of range it reads 0. */
  bit(index: Operand): Bits<1> {
    if (this.width === 0) return new Bits(build.zeros(1));
    if (index instanceof Bits) return new Bits(build.slice(this.shr(index).node, 0, 1));
    const place = wholeNumber(index, "a bit index");
    return new Bits(place < this.width ? build.slice(this.node, Number(place), 1) : build.zeros(1));
  }

  /** The top bit. */
  msb(): Bits<1> {
    return this.bit(Math.max(this.width - 1, 0));
  }

  /** Bits `hi` down to `lo`, both included. */
  slice<Hi extends number, Lo extends number>(hi: Hi, lo: Lo): Bits<SliceWidth<Hi, Lo>> {
    if (!Number.isInteger(hi) || !Number.isInteger(lo) || lo < 0 || hi >= this.width || hi < lo - 1) {
      const hint = hi < lo - 1 ? "\nThe high bit comes first." : "";
      throw new DesignError(
        `cannot take .slice(${String(hi)}, ${String(lo)}) of ${describe(this.node)}, which has ${bitCount(this.width)}.${hint}`,
      );
    }
    return new Bits(build.slice(this.node, lo, hi - lo + 1));
  }

  /** Equal pieces, lowest first. */
  split<Piece extends number>(width: Piece): Bits<Piece>[] {
    if (!Number.isInteger(width) || width < 1 || this.width % width !== 0) {
      throw new DesignError(
        `cannot split the ${bitCount(this.width)} of ${describe(this.node)} into pieces of ${width}.`,
      );
    }
    return Array.from(
      { length: this.width / width },
      (_, index) => new Bits(build.slice(this.node, index * width, width)),
    );
  }

  zext<To extends number>(width: To): Bits<To> {
    return new Bits(build.zext(this.node, this.#wider("zext", width)));
  }

  sext<To extends number>(width: To): Bits<To> {
    return new Bits(build.sext(this.node, this.#wider("sext", width)));
  }

  /** Drops high bits or adds zeros, whichever the new width needs. */
  resize<To extends number>(width: To): Bits<To> {
    return width >= this.width ? this.zext(width) : new Bits(build.slice(this.node, 0, checkWidth(width, "resize()")));
  }

  repeat(times: number): Bits {
    const width = checkWidth(this.width * Number(wholeNumber(times, "a repeat count")), "repeat()");
    if (this.width === 1 && times > 0) return this.sext(width);
    return new Bits(build.cat(new Array<Expr>(times).fill(this.node)));
  }

  /** The bits in the opposite order. */
  reverse(): Bits<W> {
    return new Bits(build.cat(this.split(1).map((bit) => bit.node)));
  }

  any(): Bits<1> {
    return new Bits(build.reduce("any", this.node));
  }

  all(): Bits<1> {
    return compare("eq", this.node, build.allOnes(this.width));
  }

  /** 1 if the number of ones is odd. */
  parity(): Bits<1> {
    return new Bits(build.reduce("parity", this.node));
  }

  toString(): string {
    return `${describe(this.node)} (${bitCount(this.width)})`;
  }

  [Symbol.toPrimitive](hint: string): string {
    if (hint === "string") return this.toString();
    throw new DesignError(
      `JavaScript's operators do not work on ${describe(this.node)}, which is hardware and has no value yet.\n` +
        "Use .add() for +, .sub() for -, .gt() for >, .lt() for <, .eq() for ==, .and() for &, .shl() for <<.",
    );
  }

  #unsigned(method: string, other: Operand): Expr {
    return operandFor(this.node, other, method);
  }

  #signed(method: string, other: Operand): Expr {
    const negative =
      (typeof other === "bigint" || (typeof other === "number" && Number.isSafeInteger(other))) && other < 0;
    const fits = negative && BigInt.asIntN(this.width, BigInt(other)) === BigInt(other);
    return this.#unsigned(method, fits ? BigInt.asUintN(this.width, BigInt(other)) : other);
  }

  #arithmetic(op: Arithmetic, others: readonly Operand[]): Bits<W> {
    return new Bits(
      others.reduce((result, other) => build.arithmetic(op, result, this.#unsigned(op, other)), this.node),
    );
  }

  #negatedIf(condition: Bits<1>): Bits<W> {
    return new Bits(build.mux(condition.node, this.neg().node, this.node));
  }

  #shift(op: Shift, count: Operand): Bits<W> {
    if (count instanceof Bits) return new Bits(build.shift(op, this.node, count.node));
    const places = wholeNumber(count, "a shift count");
    return new Bits(build.shift(op, this.node, build.constant(bitsFor(places), places)));
  }

  #wider(method: string, width: number): number {
    if (checkWidth(width, `${method}()`) >= this.width) return width;
    throw new DesignError(
      `cannot .${method}(${width}) ${describe(this.node)}, which has ${bitCount(this.width)}.\nUse .slice(${width - 1}, 0) to drop the high bits.`,
    );
  }
}

const compare = (op: Comparison, a: Expr, b: Expr): Bits<1> => new Bits(build.compare(op, a, b));

function wholeNumber(value: number | bigint, what: string): bigint {
  if ((typeof value === "bigint" || Number.isSafeInteger(value)) && value >= 0) return BigInt(value);
  throw new DesignError(`${what} must be a whole number from 0 up, but is ${String(value)}.`);
}

/** `other` as a node as wide as `partner`, with which it goes into `method`. */
export function operandFor(partner: Expr, other: Operand, method: string): Expr {
  if (!(other instanceof Bits))
    return build.constant(
      partner.width,
      fit(other, partner.width, () => describe(partner)),
    );
  if (other.width === partner.width) return other.node;
  throw new DesignError(
    `${method}() needs equal widths, but ${describe(partner)} has ${bitCount(partner.width)} and ${describe(other.node)} has ${other.width}.\n` +
      `Widen the narrower with .zext(${Math.max(partner.width, other.width)}) or .sext(), or cut the wider with .slice().`,
  );
}

/** `value` as a node for a place of `width` bits, which `place` names. */
export function valueFor(place: () => string, width: number, value: Operand): Expr {
  if (!(value instanceof Bits)) return build.constant(width, fit(value, width, place));
  if (value.width === width) return value.node;
  const hint =
    value.width > width
      ? `Use .slice(${width - 1}, 0) to drop the high bits, or widen the signal.`
      : `Use .zext(${width}) or .sext(${width}) to widen the value.`;
  throw new DesignError(`cannot assign ${bitCount(value.width)} to ${place()}, which has ${width}.\n${hint}`);
}

export function conditionFor(what: string, value: Bits<1> | 0 | 1): Expr {
  if (!(value instanceof Bits))
    return build.constant(
      1,
      fit(value, 1, () => what),
    );
  if (value.width === 1) return value.node;
  throw new DesignError(
    `${what} must have 1 bit, but ${describe(value.node)} has ${value.width}.\nUse .any(), .ne(0) or .bit(i).`,
  );
}

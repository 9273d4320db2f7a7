// Values as expressions of the DSL.
import { bottomUp } from "../bottom-up.ts";
import { call, constant, list, method, type Call, type Code } from "../code/code.ts";
import type { Memory, Wire } from "../tools/rtlil.ts";
import { numberIn, operandsOf, type Arm, type Choice, type Value, type Values } from "./values.ts";

const pure = (code: Call): Code => ({ ...code, pure: true });
/** The type checker adds up the widths in a `cat`, and gives up on long ones. */
const maxParts = 32;

export const sliceCode = (whole: Code, lo: number, width: number): Call =>
  width === 1 ? method(whole, "bit", [constant(lo)]) : method(whole, "slice", [constant(lo + width - 1), constant(lo)]);

export function catCode(highFirst: readonly Code[]): Code {
  if (highFirst.length === 1) return highFirst[0];
  if (highFirst.length <= maxParts) return pure(call("cat", highFirst));
  const groups = Array.from({ length: Math.ceil(highFirst.length / maxParts) }, (_, index) =>
    highFirst.slice(index * maxParts, (index + 1) * maxParts),
  );
  return catCode(groups.map(catCode));
}

export function patternCode({ patterns = [] }: Arm): Code {
  const codes = patterns.map((text) => constant(text.includes("-") ? text.replaceAll("-", "?") : BigInt(`0b${text}`)));
  return codes.length === 1 ? codes[0] : list(codes);
}

export class Renderer {
  /** A value where the DSL needs `Bits`. */
  readonly bits: (value: Value) => Code;

  constructor(
    private readonly values: Values,
    readonly codeOf: (thing: Wire | Memory) => Code,
  ) {
    this.bits = bottomUp<Value, Code>(operandsOf, (value) => this.#render(value));
  }

  /** A value where a plain number will do. */
  operand(value: Value): Code {
    const number = numberIn(value);
    return number === undefined ? this.bits(value) : constant(number);
  }

  /** Some bits of a signal or a net, to assign or drive. */
  target(wire: Wire, lo: number, width: number): Code {
    return width === wire.width ? this.codeOf(wire) : sliceCode(this.codeOf(wire), lo, width);
  }

  #render(value: Value): Code {
    const [first, second] = value.args;
    switch (value.kind) {
      case "wire":
        return this.codeOf(value.wire);
      case "slice":
        if (value.width === 1 && value.lo === 0 && first.kind === "operation" && first.operator === "shr")
          return pure(method(this.bits(first.args[0]), "bit", [this.operand(first.args[1])]));
        return pure(sliceCode(this.bits(first), value.lo, value.width));
      case "repeat":
        return pure(method(this.bits(first), "sext", [constant(value.width)]));
      case "read":
        return pure(method(this.codeOf(value.memory), "read", [this.operand(first)]));
      case "operation":
        return pure(method(this.bits(first), value.operator, value.args.length === 1 ? [] : [this.operand(second)]));
      case "choice":
        return this.#choice(value);
      default: {
        const number = numberIn(value);
        return number === undefined ? this.#cat(value) : pure(call("lit", [constant(value.width), constant(number)]));
      }
    }
  }

  #cat({ args, width }: Value): Code {
    const [below, top] = args.slice(-2);
    const isSign = (top.kind === "repeat" ? top.args[0] : top) === this.values.top(below);
    const extension = numberIn(top) === 0n ? "zext" : isSign ? "sext" : undefined;
    const joined = catCode((extension === undefined ? args : args.slice(0, -1)).map(this.bits).reverse());
    return extension === undefined ? joined : pure(method(joined, extension, [constant(width)]));
  }

  #choice({ decision: { arms, subject }, args }: Choice): Code {
    const otherwise = args[arms.length];
    if (arms.length === 1) {
      const ifOne = numberIn(otherwise) === undefined ? this.operand(args[0]) : this.bits(args[0]);
      return pure(call("mux", [this.bits(arms[0].condition), ifOne, this.operand(otherwise)]));
    }
    const count = args.findLastIndex((arg) => arg !== otherwise) + 1;
    const cases = arms
      .slice(0, count)
      .map((arm, index) =>
        list([subject === undefined ? this.bits(arm.condition) : patternCode(arm), this.operand(args[index])]),
      );
    const rest = [list(cases), this.bits(otherwise)];
    return pure(subject === undefined ? call("priority", rest) : call("select", [this.bits(subject), ...rest]));
  }
}

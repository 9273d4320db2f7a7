import * as build from "../netlist/build.ts";
import { DesignError } from "../netlist/errors.ts";
import type { Expr } from "../netlist/expression.ts";
import { Bits, conditionFor, operandFor, type Operand } from "./bits.ts";
import { checkWidth, fit, type Pattern } from "./literals.ts";
import { Net } from "./signal.ts";
import type { Sum } from "./width.ts";

/** A constant. */
export const lit = <W extends number>(width: W, value: number | bigint): Bits<W> =>
  new Bits(
    build.constant(
      checkWidth(width, "lit()"),
      fit(value, width, () => `lit(${width}, …)`),
    ),
  );

type WidthsOf<Parts extends readonly Bits[]> = { [K in keyof Parts]: Parts[K] extends Bits<infer W> ? W : number };

/** Joins nets into a net, the most significant first. */
export function cat<Parts extends readonly Net[]>(...parts: Parts): Net<Sum<WidthsOf<Parts>>>;
/** Joins values, the most significant first. */
export function cat<Parts extends readonly Bits[]>(...parts: Parts): Bits<Sum<WidthsOf<Parts>>>;
export function cat(...parts: readonly Bits[]): Bits {
  const nodes = parts.map((part) => {
    if (part instanceof Bits) return part.node;
    throw new DesignError(`cat() cannot know the width of ${String(part)}.\nWrite a constant as lit(width, value).`);
  });
  const joined = build.cat(nodes);
  checkWidth(joined.width, "cat()");
  return parts.every((part) => part instanceof Net) ? new Net(joined) : new Bits(joined);
}

/** `ifOne` while the condition is high, else `ifZero`. One of the two may be a number. */
export function mux<W extends number>(condition: Bits<1>, ifOne: Bits<W>, ifZero: Operand<NoInfer<W>>): Bits<W>;
export function mux<W extends number>(condition: Bits<1>, ifOne: number | bigint, ifZero: Bits<W>): Bits<W>;
export function mux(condition: Bits<1>, ifOne: Operand, ifZero: Operand): Bits {
  return muxChain("mux", [[condition, ifOne]], ifZero);
}

type Cases<Key, W extends number> = readonly (readonly [Key, Operand<W>])[];

/** The value beside the first condition that is high, else `otherwise`. */
export function priority<W extends number>(cases: Cases<Bits<1>, NoInfer<W>>, otherwise: Bits<W>): Bits<W>;
export function priority<W extends number>(cases: Cases<Bits<1>, W>, otherwise: number | bigint): Bits<W>;
export function priority(cases: Cases<Bits<1>, number>, otherwise: Operand): Bits {
  return muxChain("priority", cases, otherwise);
}

/** The value beside the first pattern that `subject` matches, else `otherwise`. */
export function select<W extends number>(subject: Bits, cases: Cases<Pattern, NoInfer<W>>, otherwise: Bits<W>): Bits<W>;
export function select<W extends number>(subject: Bits, cases: Cases<Pattern, W>, otherwise: number | bigint): Bits<W>;
export function select(subject: Bits, cases: Cases<Pattern, number>, otherwise: Operand): Bits {
  return muxChain(
    "select",
    cases.map(([pattern, value]) => [subject.matches(pattern), value]),
    otherwise,
  );
}

/** `values[index]`. Out of range it reads 0. */
export function pick<W extends number>(index: Bits, values: readonly Operand<W>[]): Bits<W> {
  if (values.length > 2 ** index.width) {
    throw new DesignError(`pick() got ${values.length} values, but its index reaches only ${2 ** index.width}.`);
  }
  const complete = values.length === 2 ** index.width;
  const cases = values.slice(0, complete ? -1 : undefined).map((value, place) => [index.eq(place), value] as const);
  return muxChain("pick", cases, complete ? values[values.length - 1] : 0);
}

/** 1 if any of the conditions is high; 0 for none. */
export const anyOf = (conditions: readonly Bits<1>[]): Bits<1> => join("anyOf", conditions, build.or, build.zeros(1));

/** 1 if all of the conditions are high, or there are none. */
export const allOf = (conditions: readonly Bits<1>[]): Bits<1> =>
  join("allOf", conditions, build.and, build.allOnes(1));

function join(name: string, conditions: readonly Bits<1>[], op: (a: Expr, b: Expr) => Expr, empty: Expr): Bits<1> {
  const nodes = conditions.map((condition) => conditionFor(`each condition of ${name}()`, condition));
  return new Bits(nodes.length === 0 ? empty : nodes.reduce(op));
}

export function muxChain(name: string, cases: Cases<Bits<1>, number>, otherwise: Operand): Bits {
  const sized = [...cases.map(([, value]) => value), otherwise].find((value) => value instanceof Bits);
  if (sized === undefined)
    throw new DesignError(
      `${name}() cannot know its width from plain numbers.\nWrite one of them as lit(width, value).`,
    );
  const nodeOf = (value: Operand): Expr => operandFor(sized.node, value, name);
  return new Bits(
    cases.reduceRight(
      (rest, [condition, value]) =>
        build.mux(conditionFor(`the condition of ${name}()`, condition), nodeOf(value), rest),
      nodeOf(otherwise),
    ),
  );
}

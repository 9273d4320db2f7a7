import type { Arbitrary, Value } from "fast-check";
import { Enumeration } from "../../sim/dsl/enumeration.ts";
import { PortSpec, type PortTree } from "../../sim/dsl/ports.ts";
import type { Shape } from "../../sim/dsl/struct.ts";
import { InputError, type Layout } from "../../sim/index.ts";
import { bitLength, ones } from "../../sim/netlist/bigint.ts";
import { fastCheck } from "./fast-check.ts";

const numberBits = 53;

/** A bigint of any width. Half are corners: 0, 1, the extremes, single bits and runs of ones. Shrinks towards 0. */
export function bigBits(width: number): Arbitrary<bigint> {
  if (!Number.isInteger(width) || width < 0)
    throw new InputError(`A width must be a whole number from 0 up, but is ${width}.`);
  const fc = fastCheck();
  if (width === 0) return fc.constant(0n);
  const max = ones(width);
  const any = fc.bigInt(0n, max);
  if (width <= 2) return any;
  const sign = 1n << BigInt(width - 1);
  const extremes = fc.constantFrom(0n, 1n, max, max - 1n, sign, sign - 1n, sign + 1n, max / 3n, max - max / 3n);
  const patterns = fc.tuple(fc.nat(width - 1), fc.nat(3)).map(([place, kind]) => {
    const bit = 1n << BigInt(place);
    return [bit, bit - 1n, max ^ bit, max ^ (bit - 1n)][kind];
  });
  const mixed = fc.oneof({ arbitrary: any, weight: 2 }, extremes, patterns);
  // However a value was drawn, it shrinks as a plain number, and then bit by bit.
  return new (class extends fc.Arbitrary<bigint> {
    generate: Arbitrary<bigint>["generate"] = (random, bias) =>
      new fc.Value(mixed.generate(random, bias).value, undefined);
    canShrinkWithoutContext = (value: unknown): value is bigint => any.canShrinkWithoutContext(value);
    shrink: Arbitrary<bigint>["shrink"] = (value, context) => any.shrink(value, context).join(withOneBitLess(value));
  })();
}

function* withOneBitLess(value: bigint): Generator<Value<bigint>> {
  for (let bit = (1n << BigInt(bitLength(value))) >> 1n; bit > 0n && bit !== value; bit >>= 1n)
    if ((value & bit) !== 0n) yield new (fastCheck().Value)(value ^ bit, undefined);
}

/** The same as a number, for up to 53 bits. */
export function bits(width: number): Arbitrary<number> {
  if (width > numberBits) throw new InputError(`A number holds 53 bits, not ${width}. Use arb.bigBits(${width}).`);
  return bigBits(width).map(Number);
}

type Widths<Count extends number, Found extends number[] = []> = Found["length"] extends Count
  ? Found[number]
  : Widths<Count, [...Found, Found["length"]]>;

/** A value of a width, an enumeration or a struct: a number up to 53 bits and a bigint above, a name, an object. */
export type ValueOf<S> = S extends number
  ? number extends S
    ? number | bigint
    : S extends Widths<54>
      ? number
      : bigint
  : S extends Enumeration<infer Name>
    ? Name
    : { -readonly [F in keyof S]: ValueOf<S[F]> };

/** A value of a width, an enumeration or a struct. */
export function shape<const S extends number | Enumeration | Layout>(of: S): Arbitrary<ValueOf<S>>;
export function shape(of: Shape): Arbitrary<unknown> {
  return valueOf(of);
}

function valueOf(of: Shape): Arbitrary<unknown> {
  if (typeof of === "number") return of > numberBits ? bigBits(of) : bits(of);
  if (of instanceof Enumeration) return fastCheck().constantFrom(...of.names);
  return record(Object.entries(of).map(([name, field]) => [name, valueOf(field)]));
}

/** A plain object with a value from each arbitrary. */
export const record = (entries: readonly (readonly [string, Arbitrary<unknown>])[]): Arbitrary<object> =>
  fastCheck().record(Object.fromEntries(entries), { noNullPrototype: true });

/** A value for a port, or for each input of a bundle. */
export type InputValues<T> =
  T extends PortSpec<"input" | "output" | "inout", infer Holds>
    ? ValueOf<Holds extends [infer W] ? W : Holds>
    : { -readonly [K in keyof T as T[K] extends PortSpec<"output" | "inout"> ? never : K]: InputValues<T[K]> };

/** A value for a port, or for each input of a bundle such as `module.ports`, except those named. `setInputs` applies it. */
export function inputs<T extends PortTree>(ports: T): Arbitrary<InputValues<T>>;
export function inputs<T extends PortTree, K extends keyof T & string>(
  ports: T,
  options: { readonly except: readonly K[] },
): Arbitrary<InputValues<Omit<T, K>>>;
export function inputs(ports: PortTree, options?: { readonly except: readonly string[] }): Arbitrary<unknown> {
  if (ports instanceof PortSpec) return valueOf(ports.shape);
  const except = options?.except ?? [];
  const stranger = except.find((name) => !(name in ports));
  if (stranger !== undefined)
    throw new InputError(`arb.inputs: there is no port "${stranger}". There are: ${Object.keys(ports).join(", ")}.`);
  const wanted = Object.entries<PortTree>(ports).filter(
    ([name, port]) => !except.includes(name) && !(port instanceof PortSpec && port.direction !== "input"),
  );
  if (Array.isArray(ports) && wanted.length === ports.length)
    return fastCheck().tuple(...wanted.map(([, port]) => inputs(port)));
  return record(wanted.map(([name, port]) => [name, inputs(port)]));
}

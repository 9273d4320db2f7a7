import { bitsFor, ones } from "../netlist/bigint.ts";
import { DesignError } from "../netlist/errors.ts";
import type { Expr, Labels } from "../netlist/expression.ts";
import type { Bits, Operand } from "./bits.ts";
import { lit, muxChain } from "./expressions.ts";
import { checkWidth, fit, matchCondition } from "./literals.ts";
import { Arms } from "./processes.ts";
import { Signal } from "./signal.ts";

/** A set of named values. It can stand wherever a width does, and its names show in waveforms and in Verilog. */
export class Enumeration<Name extends string = string> {
  readonly names: readonly Name[];
  /** @internal */
  readonly labels: Labels;

  /** @internal */
  constructor(
    name: string,
    codes: readonly (readonly [Name, bigint])[],
    readonly width: number,
  ) {
    this.names = codes.map(([label]) => label);
    this.labels = { name, values: new Map(codes) };
  }

  /** The number that stands for a name. */
  code(name: Name): number {
    const code = this.labels.values.get(name);
    if (code !== undefined) return Number(code);
    throw new DesignError(`${JSON.stringify(name)} is not one of ${this.labels.name}: ${this.names.join(", ")}.`);
  }

  /** A name as a constant. */
  lit(name: Name): Bits {
    return lit(this.width, this.code(name));
  }
}

/** Names numbered from 0, or names with their codes. The width is the least that holds them, unless given. */
export function enumeration<const Name extends string>(
  name: string,
  values: readonly Name[] | Readonly<Record<Name, number>>,
  options?: { readonly width?: number },
): Enumeration<Name>;
export function enumeration(
  name: string,
  values: readonly string[] | Readonly<Record<string, number>>,
  options: { readonly width?: number } = {},
): Enumeration {
  const numbered = Object.entries<string | number>(values).map(([key, value]) =>
    typeof value === "string" ? ([value, Number(key)] as const) : ([key, value] as const),
  );
  if (numbered.length === 0) throw new DesignError(`the enumeration ${name} needs at least one name.`);
  const width = checkWidth(options.width ?? bitsFor(Math.max(1, ...numbered.map(([, code]) => Math.ceil(code)))), name);
  for (const column of [0, 1]) {
    const repeated = numbered.find(
      (row, index) => numbered.findIndex((other) => other[column] === row[column]) < index,
    );
    if (repeated !== undefined)
      throw new DesignError(`the enumeration ${name} has ${JSON.stringify(repeated[column])} twice.`);
  }
  return new Enumeration(
    name,
    numbered.map(([label, code]) => [label, fit(code, width, () => name)]),
    width,
  );
}

/** A readable value of an enumeration. */
export interface EnumBits<Name extends string = string> extends Bits {
  /** Whether it is one of these. */
  is(...names: Name[]): Bits<1>;
  /** Runs the arm of the present value. If every name has one, `comb` needs no default. */
  match(arms: { readonly [N in Name]?: () => void }, otherwise?: () => void): void;
  /** The entry of the present value. Without `otherwise`, every name needs one. */
  select<W extends number>(values: Readonly<Record<Name, Operand<W>>>): Bits<W>;
  select<W extends number>(values: { readonly [N in Name]?: Operand<W> }, otherwise: Operand<W>): Bits<W>;
}

/** An assignable value of an enumeration, such as the state of a state machine. */
export class EnumSignal<Name extends string = string> extends Signal implements EnumBits<Name> {
  readonly #type: Enumeration<Name>;

  /** @internal */
  constructor(node: Expr, type: Enumeration<Name>) {
    super(node);
    this.#type = type;
  }

  override assign(value: Name | Operand): void {
    super.assign(typeof value === "string" ? this.#type.code(value) : value);
  }

  is(...names: Name[]): Bits<1> {
    return this.matches(names.map((name) => this.#type.code(name)));
  }

  match(bodies: { readonly [N in Name]?: () => void }, otherwise?: () => void): void {
    const arms = new Arms("match", this.node);
    for (const [name, body] of this.#entries(bodies)) {
      const patterns = [{ value: BigInt(this.#type.code(name)), care: ones(this.width) }];
      arms.add(matchCondition(this.node, patterns), body, patterns);
    }
    if (otherwise !== undefined) arms.add(undefined, otherwise);
    arms.closeIfComplete((patterns) => patterns.length === this.#type.names.length);
  }

  select<W extends number>(values: { readonly [N in Name]?: Operand<W> }, otherwise?: Operand<W>): Bits<W> {
    const cases = this.#entries(values).map(([name, value]) => [this.is(name), value] as const);
    const last = otherwise ?? (cases.length === this.#type.names.length ? cases.pop()?.[1] : undefined);
    if (last === undefined)
      throw new DesignError(`select() on ${String(this)} needs an entry for every name, or a second argument.`);
    return muxChain("select", cases, last);
  }

  /** In the order in which they are written. A key that is no name is an error. */
  #entries<T>(table: { readonly [N in Name]?: T }): [Name, T][] {
    const entries: [Name, T][] = [];
    for (const name in table) {
      this.#type.code(name);
      const value: T | undefined = table[name];
      if (value !== undefined) entries.push([name, value]);
    }
    return entries;
  }
}

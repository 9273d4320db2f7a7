import { DesignError } from "../netlist/errors.ts";
import { SourceLocation } from "../netlist/location.ts";
import type { Bits, Operand } from "./bits.ts";
import { checkPull, type Constant, type NetOptions, type StateOptions } from "./declarations.ts";
import type { EnumBits, Enumeration, EnumSignal } from "./enumeration.ts";
import type { Net, Signal } from "./signal.ts";
import type { FieldConstants, FieldValues, Layout, Shape, Struct, StructSignal } from "./struct.ts";

export type Direction = "input" | "output" | "inout";

export interface InputOptions<Value = number | bigint> {
  /** What the input takes if `instance()` leaves it unconnected. */
  readonly default?: Value;
}

declare const holdsInType: unique symbol;

/** The declaration of a port. It holds `[width]`, an enumeration or a layout; the brackets keep generic widths usable. */
export class PortSpec<D extends Direction = Direction, Holds = unknown> {
  declare readonly [holdsInType]: Holds;

  /** @internal */
  constructor(
    readonly direction: D,
    readonly shape: Shape,
    readonly options: StateOptions<Constant> & InputOptions<Constant> & NetOptions,
    readonly at: SourceLocation = new SourceLocation(),
  ) {}
}

/** Ports by name. A value may be a bundle in turn, or a list; its ports are named with `_` between the keys. */
export interface Bundle {
  readonly [name: string]: PortTree;
}
export type PortTree = PortSpec | Bundle | PortList;
/** An interface, so that the types derived from a tree unfold only as far as they are used. */
interface PortList extends ReadonlyArray<PortTree> {}

/** An input port. */
export function input<W extends number>(width: W, options?: InputOptions): PortSpec<"input", [W]>;
export function input<Name extends string>(
  type: Enumeration<Name>,
  options?: InputOptions<NoInfer<Name>>,
): PortSpec<"input", Enumeration<Name>>;
export function input<const L extends Layout>(
  layout: L,
  options?: InputOptions<FieldConstants<NoInfer<L>> | 0>,
): PortSpec<"input", L>;
export function input(shape: Shape, options: InputOptions<Constant> = {}): PortSpec<"input"> {
  return new PortSpec("input", shape, options);
}

/** An output port. Assigned in `clocked`, it is a register. */
export function output<W extends number>(width: W, options?: StateOptions): PortSpec<"output", [W]>;
export function output<Name extends string>(
  type: Enumeration<Name>,
  options?: StateOptions<NoInfer<Name> | number>,
): PortSpec<"output", Enumeration<Name>>;
export function output<const L extends Layout>(
  layout: L,
  options?: StateOptions<FieldConstants<NoInfer<L>> | 0>,
): PortSpec<"output", L>;
export function output(shape: Shape, options: StateOptions<Constant> = {}): PortSpec<"output"> {
  return new PortSpec("output", shape, options);
}

/** A tri-state port. */
export const inout = <W extends number>(width: W, { pull }: NetOptions = {}): PortSpec<"inout", [W]> =>
  new PortSpec("inout", width, { pull: checkPull(pull) });

const opposite = { input: "output", output: "input", inout: "inout" } as const;

/** A bundle with its inputs and outputs exchanged. */
export type Flipped<T> =
  T extends PortSpec<infer D, infer Holds>
    ? PortSpec<(typeof opposite)[D], Holds>
    : { readonly [K in keyof T]: Flipped<T[K]> };

/** The other side of a bundle: the slave's ports from the master's. */
export function flip<T extends PortTree>(ports: T): Flipped<T>;
export function flip(ports: PortTree): unknown {
  return mapPorts(ports, ({ direction, shape, options, at }) => new PortSpec(opposite[direction], shape, options, at));
}

/** A tree of the same form, with `leaf`'s result in place of each port. */
export function mapPorts(
  tree: PortTree,
  leaf: (port: PortSpec, path: string[]) => unknown,
  path: string[] = [],
): unknown {
  if (tree instanceof PortSpec) return leaf(tree, path);
  if (typeof tree !== "object" || tree === null) {
    throw new DesignError(
      `the port ${path.join(".")} must be made with input(), output() or inout(), but is ${String(tree)}.`,
    );
  }
  const entries = Object.entries(tree).map(([key, branch]) => [key, mapPorts(branch, leaf, [...path, key])] as const);
  return Array.isArray(tree) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

type Leaf<D extends Direction, Holds> = Holds extends [infer W extends number]
  ? { input: Bits<W>; output: Signal<W>; inout: Net<W> }[D]
  : Holds extends Enumeration<infer Name>
    ? { input: EnumBits<Name>; output: EnumSignal<Name>; inout: never }[D]
    : Holds extends Layout
      ? { input: Struct<Holds>; output: StructSignal<Holds>; inout: never }[D]
      : never;

/** Ports as the module's body sees them. */
export type Inside<T> =
  T extends PortSpec<infer D, infer Holds> ? Leaf<D, Holds> : { readonly [K in keyof T]: Inside<T[K]> };

/** Ports as the parent of an instance sees them. */
export type Outside<T> =
  T extends PortSpec<infer D, infer Holds>
    ? Leaf<(typeof opposite)[D], Holds>
    : { readonly [K in keyof T]: Outside<T[K]> };

type Source<Holds> = Holds extends [infer W extends number]
  ? Operand<W>
  : Holds extends Enumeration<infer Name>
    ? Name | Operand
    : Holds extends Layout
      ? FieldValues<Holds> | Operand
      : never;

/** What `instance()` may connect: a value for an input, a signal for an output to drive, a net for an inout. */
export type Connections<T> =
  T extends PortSpec<infer D, infer Holds>
    ? { input: Source<Holds>; output: Leaf<"output", Holds>; inout: Leaf<"inout", Holds> }[D]
    : { readonly [K in keyof T]?: Connections<T[K]> };

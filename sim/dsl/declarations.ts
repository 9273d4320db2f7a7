import { bitsOf } from "../netlist/bigint.ts";
import { DesignError } from "../netlist/errors.ts";
import type { SignalNode } from "../netlist/expression.ts";
import { SourceLocation } from "../netlist/location.ts";
import type { Crossing } from "../netlist/module.ts";
import { Bits } from "./bits.ts";
import { currentBuilder } from "./builder.ts";
import { enumeration, Enumeration, EnumSignal } from "./enumeration.ts";
import { checkWidth, fit } from "./literals.ts";
import { Net, readNode, Signal } from "./signal.ts";
import {
  StructValue,
  widthOf,
  type Field,
  type FieldConstants,
  type Layout,
  type Shape,
  type Signals,
  type StructSignal,
} from "./struct.ts";

export interface StateOptions<Value = number | bigint> {
  /** The value at power-up and after a reset. A register without one is not reset. */
  readonly init?: Value;
  /** What a reset loads, if that is not `init`; `false` if resets leave the register alone. */
  readonly reset?: Value | false;
}

export interface NetOptions {
  /** What the net reads while nothing drives it. */
  readonly pull?: "up" | "down";
}

export type Constant = number | bigint | string | { readonly [field: string]: Constant | undefined };

/** The facts about one plain signal of a shape. `path` leads from the outermost name down to the field. */
export type Leaf = Pick<SignalNode, "name" | "width" | "init" | "resetValue" | "labels" | "group">;

/** Makes the signals of a shape with `declare`, and returns them as the DSL presents them. */
export function expand(
  path: readonly string[],
  shape: Shape,
  { init, reset }: StateOptions<Constant>,
  declare: (leaf: Leaf) => SignalNode,
): Field {
  const name = path.join("_");
  const owner = (): string => `${currentBuilder("signal()").path}.${name}`;
  if (typeof shape === "object" && !(shape instanceof Enumeration)) {
    let top = widthOf(shape);
    const fields = Object.entries(shape).map(([key, field]): [string, Field] => {
      top -= widthOf(field);
      const ofField = (value: Constant | undefined): Constant | undefined => {
        if (value === undefined || typeof value === "string") return value;
        if (typeof value === "object") return value[key] ?? 0;
        return bitsOf(fit(value, widthOf(shape), owner), top, widthOf(field));
      };
      return [
        key,
        expand(
          [...path, key],
          field,
          { init: ofField(init), reset: reset === false ? false : ofField(reset) },
          declare,
        ),
      ];
    });
    return new StructValue(owner(), new Map(fields));
  }
  const type = shape instanceof Enumeration ? shape : undefined;
  const width = checkWidth(shape instanceof Enumeration ? shape.width : shape, owner());
  const constant = (value: Constant | undefined): bigint | undefined => {
    if (typeof value === "number" || typeof value === "bigint") return fit(value, width, owner);
    if (typeof value === "string" && type !== undefined) return BigInt(type.code(value));
    if (value === undefined) return undefined;
    throw new DesignError(`${owner()} needs a number as its initial value, but got ${JSON.stringify(value)}.`);
  };
  const resetValue = reset === false ? undefined : constant(reset ?? init);
  const group = path.length > 1 ? path.slice(0, -1) : undefined;
  const node = readNode(declare({ name, width, init: constant(init), resetValue, labels: type?.labels, group }));
  return type === undefined ? new Signal(node) : new EnumSignal(node, type);
}

/** Declares a wire or a register: which of the two follows from where it is assigned. */
export function signal<W extends number>(name: string, width: W, options?: StateOptions): Signal<W>;
export function signal<Name extends string>(
  name: string,
  type: Enumeration<Name>,
  options?: StateOptions<NoInfer<Name> | number>,
): EnumSignal<Name>;
export function signal<const L extends Layout>(
  name: string,
  layout: L,
  options?: StateOptions<FieldConstants<NoInfer<L>> | 0>,
): StructSignal<L>;
export function signal(name: string, shape: Shape, options: StateOptions<Constant> = {}): object {
  return innerSignal(name, shape, options);
}

function innerSignal(name: string, shape: Shape, options: StateOptions<Constant>): Field {
  const builder = currentBuilder("signal()");
  const at = new SourceLocation();
  return expand([name], shape, options, (leaf) => builder.declare({ ...leaf, role: "signal", at }));
}

/** Declares several signals, named by their keys. `init` is one number for all, or a value for some and 0 for the rest. */
export function signals<const L extends Layout>(
  shapes: L,
  options?: { readonly init?: FieldConstants<NoInfer<L>> | number },
): Signals<L>;
export function signals(shapes: Layout, { init }: { readonly init?: Constant } = {}): object {
  const initOf = (name: string): Constant | undefined => (typeof init === "object" ? (init[name] ?? 0) : init);
  return Object.fromEntries(
    Object.entries(shapes).map(([name, shape]) => [name, innerSignal(name, shape, { init: initOf(name) })]),
  );
}

/** Gives a value a name, for waveforms, probes and Verilog. The assignment is continuous, also inside a process. */
export function wire<W extends number>(name: string, value: Bits<W>): Bits<W> {
  const named = signal(name, value.width);
  currentBuilder("wire()").collect(undefined, () => named.assign(value));
  return new Bits(named.node);
}

/** The state register of a state machine, which starts in the first state. Drive it with `match` and `assign`. */
export const stateMachine = <const Name extends string>(name: string, states: readonly Name[]): EnumSignal<Name> =>
  signal(name, enumeration(name, states), { init: 0 });

export function checkPull(pull: NetOptions["pull"]): NetOptions["pull"] {
  if (pull === undefined || pull === "up" || pull === "down") return pull;
  throw new DesignError(`pull must be "up" or "down", but is ${JSON.stringify(pull)}.`);
}

/** Declares an inner tri-state net. */
export function net<W extends number>(name: string, width: W, { pull }: NetOptions = {}): Net<W> {
  const builder = currentBuilder("net()");
  checkWidth(width, `${builder.path}.${name}`);
  return new Net(
    readNode(builder.declare({ name, width, role: "net", pull: checkPull(pull), at: new SourceLocation() })),
  );
}

/**
 * Tells the clock-crossing check why values from another clock domain may enter this signal. `gray`: one bit changes
 * at a time. `held`: a handshake keeps the value still while it is read. `waived`: any other reason.
 */
export function crossing(target: Bits, kind: Crossing["kind"], reason: string): void {
  const builder = currentBuilder("crossing()");
  if (typeof reason !== "string" || reason.trim() === "")
    throw new DesignError(`crossing() on ${String(target)} needs a reason.`);
  if (target.width === 0) return;
  if (target.node.op !== "signal" || (target.node.role !== "signal" && target.node.role !== "output")) {
    throw new DesignError(
      `crossing() needs a whole inner signal or output, but got ${String(target)}.\nName the value with wire().`,
    );
  }
  builder.crossings.push({ signal: target.node, kind, reason, at: new SourceLocation() });
}

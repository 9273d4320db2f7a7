import type { Enumeration } from "../dsl/enumeration.ts";
import { misfit } from "../dsl/literals.ts";
import type { PortSpec } from "../dsl/ports.ts";
import type { Layout } from "../dsl/struct.ts";
import { ones } from "../netlist/bigint.ts";
import type { NamedSignal } from "../netlist/design.ts";
import { SimulationError } from "../netlist/errors.ts";
import type { Expr } from "../netlist/expression.ts";
import type { Logic, Reader, Writer } from "./engine.ts";
import type { Kernel } from "./kernel.ts";
import { formatTime } from "./time.ts";

declare const widthInType: unique symbol;

/** The bits of a value, most significant first, as `0`, `1`, `x` and `z`. */
export function formatBits(width: number, value: Logic, floating?: Logic): string {
  if (width === 0) return "";
  const digits = (bits: bigint): string => bits.toString(2).padStart(width, "0");
  const unknown = value.unknown | (floating?.unknown ?? 0n);
  if (unknown === 0n && (floating?.bits ?? 0n) === 0n) return digits(value.bits);
  const [x, z] = [digits(unknown), digits(floating?.bits ?? 0n)];
  return digits(value.bits).replaceAll(/./g, (digit, place: number) =>
    z[place] === "1" ? "z" : x[place] === "1" ? "x" : digit,
  );
}

/** A signal as a testbench reads it. */
export class Probe<W extends number = number> {
  declare readonly [widthInType]: { sameWidth(width: W): void }["sameWidth"];
  readonly path: string;
  readonly width: number;
  /** @internal */
  readonly signal: NamedSignal;
  /** @internal */
  readonly node: Expr;
  /** @internal */
  protected readonly kernel: Kernel;
  #reader: Reader | undefined;
  #floating: Reader | undefined;

  /** @internal */
  constructor(kernel: Kernel, signal: NamedSignal) {
    this.kernel = kernel;
    this.signal = signal;
    this.node = signal.value;
    this.path = signal.path;
    this.width = signal.value.width;
  }

  /** @internal */
  get reader(): Reader {
    this.kernel.checkRunning(this.path);
    return (this.#reader ??= this.kernel.engine.reader(this.node));
  }

  /** The value as a number. Throws on X or Z, and on a signal of over 53 bits. */
  get(): number {
    if (this.width > 53)
      throw new SimulationError(`${this.path} has ${this.width} bits, and a number holds 53. Use getBig().`);
    const value = this.reader.number();
    if (value < 0 || (this.signal.floating !== undefined && this.#floatingReader()?.number() !== 0))
      throw this.#notKnown();
    return value;
  }

  /** The value as a bigint. Throws on X or Z. */
  getBig(): bigint {
    const { bits, unknown } = this.reader.logic();
    const floating = this.#floatingReader()?.logic();
    if (unknown !== 0n || (floating !== undefined && floating.bits !== 0n)) throw this.#notKnown();
    return bits;
  }

  /** The bits as text such as `"10xz"`. */
  bits(): string {
    return formatBits(this.width, this.reader.logic(), this.#floatingReader()?.logic());
  }

  /** The name of the present value of an enumeration or a state machine. */
  label(): string {
    const value = this.getBig();
    for (const [name, code] of this.signal.declaration.labels?.values ?? []) if (code === value) return name;
    throw new SimulationError(`At ${formatTime(this.kernel.now)}, ${this.path} is ${value}, which has no name.`);
  }

  #floatingReader(): Reader | undefined {
    return this.signal.floating === undefined
      ? undefined
      : (this.#floating ??= this.kernel.engine.reader(this.signal.floating));
  }

  #notKnown(): SimulationError {
    const bits = this.bits();
    const cause = bits.includes("z")
      ? "Nothing drives it."
      : "It depends on state that has no init and was never written.";
    return new SimulationError(
      `At ${formatTime(this.kernel.now)}, ${this.path} is ${bits}, not a number. ${cause} Use bits() to read X and Z.`,
    );
  }
}

/** A top-level input. */
export class InputPort<W extends number = number, Name extends string = never> extends Probe<W> {
  readonly #limit = 2 ** Math.min(this.width, 53);
  #writer: Writer | undefined;

  /** Drives the port. A value that does not fit throws. */
  set(value: number | bigint | boolean | Name): void {
    const isPlain = typeof value === "number" && value >= 0 && value < this.#limit && Number.isInteger(value);
    const checked = isPlain ? value : this.#checked(value);
    this.kernel.checkRunning(this.path);
    if (this.width > 0) this.kernel.write((this.#writer ??= this.makeWriter()), checked);
  }

  /** @internal */
  protected makeWriter(): Writer {
    const { outside, declaration } = this.signal;
    if (outside === undefined)
      throw new SimulationError(`${this.path} is an ${declaration.role}, so a testbench cannot set it.`);
    const value = this.kernel.engine.writer(outside.value);
    if (outside.enable === undefined) return value;
    const enable = this.kernel.engine.writer(outside.enable);
    return (bits) => {
      const changed = value(bits);
      return enable(1) || changed;
    };
  }

  #checked(value: number | bigint | boolean | string): number | bigint {
    if (typeof value === "boolean" && this.width > 0) return Number(value);
    const given = typeof value === "string" ? this.signal.declaration.labels?.values.get(value) : value;
    if (typeof given === "bigint" && given >= 0n && given <= ones(this.width)) return given;
    throw new SimulationError(misfit(value, this.width, this.path));
  }
}

/** A top-level inout. It starts released. */
export class InoutPort<W extends number = number> extends InputPort<W> {
  #enable: Writer | undefined;

  /** Stops driving the port. */
  release(): void {
    this.kernel.checkRunning(this.path);
    const enable = this.signal.outside?.enable;
    if (enable !== undefined) this.kernel.write((this.#enable ??= this.kernel.engine.writer(enable)), 0);
  }
}

type Handle<D, Holds> = Holds extends [infer W extends number]
  ? D extends "output"
    ? Probe<W>
    : D extends "input"
      ? InputPort<W>
      : InoutPort<W>
  : Holds extends Enumeration<infer Name>
    ? D extends "input"
      ? InputPort<number, Name>
      : Probe
    : Holds extends Layout
      ? { readonly [F in keyof Holds]: FieldHandle<D, Holds[F]> }
      : never;
/** Distributive, so that a field of a generic width is usable by its constraint. */
type FieldHandle<D, S> = S extends number ? Handle<D, [S]> : Handle<D, S>;

/** Ports as a testbench sees them. */
export type Dut<T> =
  T extends PortSpec<infer D, infer Holds> ? Handle<D, Holds> : { readonly [K in keyof T]: Dut<T[K]> };

// The values of one module, as a graph in which equal values are the same object.
import { bitsOf, ones } from "../../netlist/bigint.ts";
import type { SourceLine } from "../../netlist/location.ts";
import { cached } from "../../netlist/walk.ts";
import type { Memory, Wire } from "../tools/rtlil.ts";
import { folds, givesOneBit, type Operator } from "./fold.ts";

export interface Arm {
  readonly condition: Value;
  /** The condition again, as patterns on the subject. */
  readonly patterns?: readonly string[];
  readonly at?: SourceLine;
}

/** An `if`, a `case` or a `?:`. The first arm whose condition holds is taken. */
export interface Decision {
  readonly id: string;
  readonly arms: readonly Arm[];
  readonly subject?: Value;
  /** For a statement, its place in its process: before those inside it and after it. */
  readonly order?: number;
}

type Shape =
  | { readonly kind: "constant"; readonly bits: bigint }
  /** x, which may take any value; and z. */
  | { readonly kind: "free" | "float" }
  | { readonly kind: "wire"; readonly wire: Wire }
  | { readonly kind: "slice"; readonly lo: number }
  /** The lowest part comes first. */
  | { readonly kind: "cat" }
  /** Copies of one bit. */
  | { readonly kind: "repeat" }
  | { readonly kind: "operation"; readonly operator: Operator }
  | { readonly kind: "read"; readonly memory: Memory }
  /** A value for each arm, and one for when no arm is taken. */
  | { readonly kind: "choice"; readonly decision: Decision };

export type Value = Shape & { readonly id: number; readonly width: number; readonly args: readonly Value[] };
export type Choice = Extract<Value, { kind: "choice" }>;

export const partsOf = (value: Value): readonly Value[] => (value.kind === "cat" ? value.args : [value]);

/** The parts of a `cat`, each with its lowest bit. */
export function placedParts({ args }: Value): [Value, number][] {
  let end = 0;
  return args.map((part) => [part, (end += part.width) - part.width]);
}

export const operandsOf = (value: Value): readonly Value[] =>
  value.kind === "choice" ? [...value.decision.arms.map(({ condition }) => condition), ...value.args] : value.args;

/** The number that a constant stands for, with x and z as 0. */
export function numberIn(value: Value): bigint | undefined {
  if (value.kind === "constant") return value.bits;
  if (value.kind === "free" || value.kind === "float") return 0n;
  if (value.kind !== "cat" || value.args.some(({ kind }) => !/constant|free|float/.test(kind))) return undefined;
  return value.args.reduceRight((high, part) => (high << BigInt(part.width)) | (numberIn(part) ?? 0n), 0n);
}

export class Values {
  readonly #known = new Map<string, Value>();

  #make(shape: Shape, detail: string | number, width: number, args: readonly Value[] = []): Value {
    const key = `${shape.kind} ${width} ${args.map(({ id }) => id).join()} ${detail}`;
    return cached(this.#known, key, () => ({ ...shape, id: this.#known.size, width, args }));
  }

  constant(width: number, value: bigint): Value {
    const bits = value & ones(width);
    return this.#make({ kind: "constant", bits }, bits.toString(32), width);
  }

  unknown(kind: "free" | "float", width: number): Value {
    return this.#make({ kind }, "", width);
  }

  wire(wire: Wire): Value {
    return this.#make({ kind: "wire", wire }, wire.name, wire.width);
  }

  read(memory: Memory, address: Value): Value {
    return this.#make({ kind: "read", memory }, memory.name, memory.width, [address]);
  }

  slice(value: Value, lo: number, width: number): Value {
    if (width === value.width) return value;
    if (width === 0) return this.constant(0, 0n);
    if (value.kind === "constant") return this.constant(width, bitsOf(value.bits, lo, width));
    if (value.kind === "free" || value.kind === "float") return this.unknown(value.kind, width);
    if (value.kind === "slice") return this.slice(value.args[0], value.lo + lo, width);
    if (value.kind === "repeat") return this.repeat(value.args[0], width);
    if (value.kind !== "cat") return this.#make({ kind: "slice", lo }, lo, width, [value]);
    const parts: Value[] = [];
    let start = 0;
    for (const part of value.args) {
      const from = Math.max(lo - start, 0);
      const to = Math.min(lo + width - start, part.width);
      if (to > from) parts.push(this.slice(part, from, to - from));
      start += part.width;
    }
    return this.cat(parts);
  }

  top(value: Value): Value {
    return value.width === 0 ? this.constant(1, 0n) : this.slice(value, value.width - 1, 1);
  }

  repeat(bit: Value, width: number): Value {
    if (width === 0 || bit.kind === "constant") return this.constant(width, -(numberIn(bit) ?? 0n));
    if (bit.kind === "free" || bit.kind === "float") return this.unknown(bit.kind, width);
    return width === 1 ? bit : this.#make({ kind: "repeat" }, "", width, [bit]);
  }

  cat(values: readonly Value[]): Value {
    const parts: Value[] = [];
    for (const part of values.flatMap(partsOf)) {
      if (part.width === 0) continue;
      const joined = parts.length === 0 ? undefined : this.#join(parts[parts.length - 1], part);
      if (joined === undefined) parts.push(part);
      else parts[parts.length - 1] = joined;
    }
    if (parts.length < 2) return parts.at(0) ?? this.constant(0, 0n);
    return this.#make(
      { kind: "cat" },
      "",
      parts.reduce((sum, { width }) => sum + width, 0),
      parts,
    );
  }

  #join(low: Value, high: Value): Value | undefined {
    const width = low.width + high.width;
    if (low.kind === "constant" && high.kind === "constant")
      return this.constant(width, (high.bits << BigInt(low.width)) | low.bits);
    if ((low.kind === "free" || low.kind === "float") && high.kind === low.kind) return this.unknown(low.kind, width);
    if (low.kind === "slice" && high.kind === "slice" && low.args[0] === high.args[0] && high.lo === low.lo + low.width)
      return this.slice(low.args[0], low.lo, width);
    const [a, b] = [low, high].map((part) => (part.kind === "repeat" ? part.args[0] : part));
    return a === b && a.width === 1 ? this.repeat(a, width) : undefined;
  }

  resize(value: Value, width: number, signed = false): Value {
    if (width <= value.width) return this.slice(value, 0, width);
    return this.cat([value, this.repeat(signed ? this.top(value) : this.constant(1, 0n), width - value.width)]);
  }

  operation(operator: Operator, a: Value, b?: Value): Value {
    const width = givesOneBit(operator) ? 1 : a.width;
    if (a.kind === "constant" && (b === undefined || b.kind === "constant"))
      return this.constant(width, BigInt(folds[operator](a.width, a.bits, b?.bits ?? 0n)));
    if (a.kind === "constant" && b !== undefined && /^(add|mul|and|or|xor|eq|ne)$/.test(operator))
      return this.operation(operator, b, a);
    return (
      this.#simpler(operator, a, b) ??
      this.#make({ kind: "operation", operator }, operator, width, b === undefined ? [a] : [a, b])
    );
  }

  #simpler(operator: Operator, a: Value, b: Value | undefined): Value | undefined {
    if (b === undefined) {
      if (a.kind === "operation" && a.operator === operator && !givesOneBit(operator)) return a.args[0];
      return a.width === 1 && givesOneBit(operator) ? a : undefined;
    }
    if (b.kind !== "constant") return undefined;
    if (a.width === 1 && (operator === "eq" || operator === "ne"))
      return (b.bits === 1n) === (operator === "eq") ? a : this.operation("not", a);
    if (b.bits === 0n)
      return /^(add|sub|or|xor|shl|shr|sra)$/.test(operator) ? a : /^(and|mul)$/.test(operator) ? b : undefined;
    if (b.bits === 1n && operator === "mul") return a;
    return b.bits !== ones(b.width) ? undefined : operator === "and" ? a : operator === "or" ? b : undefined;
  }

  choice(decision: Decision, args: readonly Value[]): Value {
    const first = args.find(({ kind }) => kind !== "free") ?? args[0];
    if (args.every((arg) => arg === first || arg.kind === "free")) return first;
    return this.#make({ kind: "choice", decision }, decision.id, first.width, args);
  }

  mux(condition: Value, ifOne: Value, ifZero: Value): Value {
    if (condition.kind === "constant") return condition.bits === 1n ? ifOne : ifZero;
    if (ifOne.width === 1 && ifOne.kind === "constant" && ifZero.kind === "constant" && ifOne !== ifZero)
      return ifOne.bits === 1n ? condition : this.operation("not", condition);
    return this.choice({ id: `if ${condition.id}`, arms: [{ condition }] }, [ifOne, ifZero]);
  }

  /** A slice of a choice as a choice of slices, so that its arms show. Other values stay. */
  open(value: Value): Value {
    const whole = value.args.at(0);
    if (value.kind !== "slice" || whole?.kind !== "choice") return value;
    return this.open(
      this.choice(
        whole.decision,
        whole.args.map((arm) => this.slice(arm, value.lo, value.width)),
      ),
    );
  }

  withArgs(value: Value, args: readonly Value[]): Value {
    if (value.kind === "slice") return this.slice(args[0], value.lo, value.width);
    if (value.kind === "cat") return this.cat(args);
    if (value.kind === "repeat") return this.repeat(args[0], value.width);
    if (value.kind === "operation") return this.operation(value.operator, args[0], args.at(1));
    if (value.kind === "read") return this.read(value.memory, args[0]);
    return value.kind === "choice" ? this.choice(value.decision, args) : value;
  }
}

import { DesignError } from "../netlist/errors.ts";
import { Bits, valueFor, type Operand } from "./bits.ts";
import { Enumeration, type EnumBits, type EnumSignal } from "./enumeration.ts";
import { cat } from "./expressions.ts";
import type { Signal } from "./signal.ts";

/** What a signal or a port holds: a width, an enumeration or a struct. */
export type Shape = number | Enumeration | Layout;

/** The fields of a struct. */
export interface Layout {
  readonly [field: string]: Shape;
}

/** Declares a struct, such as the register between two pipeline stages. Each field becomes a signal of its own. */
export const struct = <const L extends Layout>(layout: L): L => layout;

type Readable<S> = S extends number
  ? Bits<S>
  : S extends Enumeration<infer Name>
    ? EnumBits<Name>
    : S extends Layout
      ? Struct<S>
      : never;
type Assignable<S> = S extends number
  ? Signal<S>
  : S extends Enumeration<infer Name>
    ? EnumSignal<Name>
    : S extends Layout
      ? StructSignal<S>
      : never;
type Composite<S> = S extends Enumeration<infer Name> ? Name | Operand : S extends Layout ? FieldValues<S> : never;

/** Values for some fields of a struct. */
export type FieldValues<L extends Layout> = { readonly [F in keyof L]?: Operand<L[F] & number> | Composite<L[F]> };

/** Constants for some fields of a struct, the rest being 0. */
export type FieldConstants<L extends Layout> = {
  readonly [F in keyof L]?:
    | number
    | bigint
    | (L[F] extends Enumeration<infer Name> ? Name : L[F] extends Layout ? FieldConstants<L[F]> : never);
};

/** A readable struct. */
export type Struct<L extends Layout> = { readonly [F in keyof L]: Readable<L[F]> } & {
  /** All fields as one value, the first field on top. */
  pack(): Bits;
};

/** Signals by name. */
export type Signals<L extends Layout> = { readonly [F in keyof L]: Assignable<L[F]> };

/** An assignable struct. */
export type StructSignal<L extends Layout> = Signals<L> & {
  /** Assigns the fields that are given, or all of them from a packed value. */
  assign(values: FieldValues<L> | Operand): void;
  /** All fields as one value, the first field on top. */
  pack(): Bits;
};

/** The number of bits in a shape. */
export function widthOf(shape: Shape): number {
  if (typeof shape === "number") return shape;
  return shape instanceof Enumeration
    ? shape.width
    : Object.values(shape).reduce<number>((sum, field) => sum + widthOf(field), 0);
}

/** A struct as the code that builds it sees it. */
export type Field = Signal | StructValue;

/** Its own enumerable properties are the fields, so that `{ ...stage, valid: 0 }` works. */
export class StructValue {
  readonly #name: string;
  readonly #fields: ReadonlyMap<string, Field>;

  constructor(name: string, fields: ReadonlyMap<string, Field>) {
    this.#name = name;
    this.#fields = fields;
    for (const [key, field] of fields) {
      if (key === "assign" || key === "pack")
        throw new DesignError(`${name} cannot have a field named "${key}": structs have a method of that name.`);
      Object.defineProperty(this, key, { value: field, enumerable: true });
    }
  }

  pack(): Bits {
    return cat(...[...this.#fields.values()].map(packed));
  }

  assign(values: object | Operand): void {
    if (typeof values !== "object" || values instanceof Bits) {
      let top = this.pack().width;
      const whole = new Bits(valueFor(() => this.#name, top, values));
      for (const field of this.#fields.values()) field.assign(whole.slice(top - 1, (top -= packed(field).width)));
      return;
    }
    const given = Object.entries(values).filter(([, value]) => value !== undefined);
    // A later stage takes what it needs from an earlier one; only a constant under an unknown name must be a slip.
    const slip = given.find(([key, value]) => !this.#fields.has(key) && typeof value !== "object");
    if (slip !== undefined)
      throw new DesignError(`${this.#name} has no field "${slip[0]}". It has ${[...this.#fields.keys()].join(", ")}.`);
    for (const [key, value] of given) this.#fields.get(key)?.assign(value);
  }
}

const packed = (field: Field): Bits => (field instanceof Bits ? field : field.pack());

/**
 * What the bus does to a field.
 * - `rw`: stores and reads. `wo`: stores, and reads 0.
 * - `ro`: reads what the peripheral assigns. `const`: reads its `reset` value.
 * - `w1c`, `w1s`: writing 1 clears or sets a bit. `rc`: reading clears it.
 * - `strobe`: stores nothing; it is the written value during the write, else 0.
 */
export type Access = "rw" | "ro" | "wo" | "w1c" | "w1s" | "rc" | "strobe" | "const";

/** Some bits of a register. */
export interface FieldEntry {
  /** The lowest bit; 0 by default. */
  readonly at?: number;
  /** 1 by default. */
  readonly width?: number;
  /** The register's by default, or else `rw`. */
  readonly access?: Access;
  /** 0 by default. */
  readonly reset?: number;
  readonly doc?: string;
}

interface Placed {
  /** In bytes, from the start of the map or group. */
  readonly offset: number;
  /** Makes a list of this many. */
  readonly count?: number;
  /** The bytes from one of the list to the next; by default they follow without a gap. */
  readonly stride?: number;
  readonly doc?: string;
}

/** A register. Without `fields` it is one field, named `value`, which by default fills it. */
export interface RegisterEntry extends Placed, FieldEntry {
  readonly fields?: { readonly [name: string]: FieldEntry };
}

/** Registers that belong together, such as those of a channel. */
export interface GroupEntry extends Placed {
  readonly registers: RegisterTable;
}

/** Registers and groups by name. */
export interface RegisterTable {
  readonly [name: string]: RegisterEntry | GroupEntry;
}

/** A field with its defaults filled in. */
export interface MappedField extends Required<FieldEntry> {
  readonly name: string;
}

/** One register at its final place. */
export interface MappedRegister {
  /** Such as `["channel", 2, "control"]`. */
  readonly path: readonly (string | number)[];
  /** Such as `channel2_control`. */
  readonly name: string;
  readonly offset: number;
  readonly doc: string;
  /** Whether the table gave it no `fields`. */
  readonly plain: boolean;
  readonly fields: readonly MappedField[];
}

/** The fields of a table's register, by name, in a map of W bits. */
export type FieldsOf<Entry, W extends number> = Entry extends { readonly fields: infer Fields }
  ? Fields
  : {
      readonly value: Entry extends { readonly width: number }
        ? Entry
        : Entry extends { readonly at: number }
          ? { readonly width: number }
          : { readonly width: W };
    };

/** One `Item`, or a list if the entry has a `count`. */
export type Repeated<Entry, Item> = Entry extends { readonly count: number } ? readonly Item[] : Item;

export const isReadable = ({ access }: MappedField): boolean => access !== "wo" && access !== "strobe";
export const isWritable = ({ access }: MappedField): boolean =>
  access !== "ro" && access !== "const" && access !== "rc";
export const maskOf = ({ at, width }: MappedField): number => (2 ** width - 1) * 2 ** at;

/** A name as C macros spell it: `txReady` is `TX_READY`. */
export const macroName = (name: string): string => name.replaceAll(/([a-z\d])([A-Z])/g, "$1_$2").toUpperCase();

/** What `leaf` makes of each register, in objects and lists of the table's form. */
export function nest(registers: readonly MappedRegister[], leaf: (register: MappedRegister) => object): object {
  const root = {};
  for (const register of registers) {
    register.path.reduce((parent: object, key, depth, path): object => {
      if (!Object.hasOwn(parent, key)) {
        const next = path.at(depth + 1);
        Reflect.set(parent, key, next === undefined ? leaf(register) : typeof next === "number" ? [] : {});
      }
      return Reflect.get(parent, key);
    }, root);
  }
  return root;
}

import { hex } from "../../../rtl/lib/options.ts";
import type { RegisterMap } from "../../../rtl/lib/registers/map.ts";
import {
  isReadable,
  isWritable,
  maskOf,
  nest,
  type FieldsOf,
  type MappedField,
  type MappedRegister,
  type RegisterTable,
  type Repeated,
} from "../../../rtl/lib/registers/table.ts";
import { SimulationError } from "../../../sim/index.ts";

/** Any bus master that moves words at byte addresses. */
export interface WordBus {
  read(address: number): Promise<number>;
  write(address: number, value: number): Promise<unknown>;
}

type Changes<Field extends PropertyKey> = { readonly [F in Field]?: number | boolean };

/** One register, as a testbench uses it. */
export interface RegisterHandle<Field extends PropertyKey = string> {
  readonly address: number;
  read(): Promise<number>;
  /** One read, taken apart. Fields that cannot be read are 0. */
  fields(): Promise<Record<Field, number>>;
  /** A word, or some fields. Other `rw` and `wo` fields take their reset values, and the rest 0. */
  write(value: number | Changes<Field>): Promise<void>;
  /** Like `write`, but reads first, so that other `rw` fields keep their values. It clears no flag by accident. */
  modify(changes: Changes<Field>): Promise<void>;
}

/** A handle for each register, in the form of the table. */
export type RegisterHandles<T> = {
  readonly [K in keyof T]: Repeated<
    T[K],
    T[K] extends { readonly registers: infer Inner }
      ? RegisterHandles<Inner>
      : RegisterHandle<keyof FieldsOf<T[K], number>>
  >;
};

/** Typed accessors for a map that lies at `base` on a bus. */
export function registerAccess<T extends RegisterTable>(
  map: RegisterMap<T>,
  bus: WordBus,
  base?: number,
): RegisterHandles<T>;
export function registerAccess(map: RegisterMap, bus: WordBus, base = 0): object {
  return nest(map.registers, (register) =>
    handle(`${map.name}.${register.name}`, register, bus, base + register.offset),
  );
}

const extract = (word: number, field: MappedField): number => (word & maskOf(field)) >>> field.at;

function handle(path: string, { fields }: MappedRegister, bus: WordBus, address: number): RegisterHandle {
  const writable = fields.filter(isWritable);

  function compose(changes: Changes<string>, current?: number): number {
    const stray = Object.keys(changes).find((key) => !writable.some(({ name }) => name === key));
    if (stray !== undefined) throw new SimulationError(`${path} has no field "${stray}" that can be written.`);
    const kept = (field: MappedField): number => {
      if (field.access === "rw" && current !== undefined) return extract(current, field);
      return field.access === "rw" || field.access === "wo" ? field.reset : 0;
    };
    return writable.reduce((word, field) => {
      const value = Number((Object.hasOwn(changes, field.name) ? changes[field.name] : undefined) ?? kept(field));
      if (Number.isInteger(value) && value >= 0 && value < 2 ** field.width) return word + value * 2 ** field.at;
      throw new SimulationError(`${path}.${field.name} holds 0 to ${hex(2 ** field.width - 1)}, but got ${value}.`);
    }, 0);
  }

  return {
    address,
    read: () => bus.read(address),
    async fields() {
      const word = await bus.read(address);
      return Object.fromEntries(fields.map((field) => [field.name, isReadable(field) ? extract(word, field) : 0]));
    },
    write: async (value) => void (await bus.write(address, typeof value === "number" ? value : compose(value))),
    modify: async (changes) => void (await bus.write(address, compose(changes, await bus.read(address)))),
  };
}

import { bitsFor, DesignError } from "../../../sim/index.ts";
import { checkRange, hex, isPowerOfTwo } from "../options.ts";
import {
  isReadable,
  isWritable,
  macroName,
  maskOf,
  type Access,
  type FieldEntry,
  type GroupEntry,
  type MappedField,
  type MappedRegister,
  type RegisterEntry,
  type RegisterTable,
} from "./table.ts";

/** A checked table, from which come the logic, the accessors, the C header and the doc table. */
export interface RegisterMap<T extends RegisterTable = RegisterTable, W extends number = number> {
  readonly name: string;
  readonly width: W;
  /** The bytes that it decodes, a power of two. Higher address bits are ignored. */
  readonly size: number;
  readonly table: T;
  /** Every register, with lists and groups unrolled, in the table's order. */
  readonly registers: readonly MappedRegister[];
}

const accesses: readonly Access[] = ["rw", "ro", "wo", "w1c", "w1s", "rc", "strobe", "const"];
const fieldKeys = ["at", "width", "access", "reset", "doc"];
const placeKeys = ["offset", "count", "stride", "doc"];
const maxRegisters = 65_536;

/** Checks a table of registers for a bus of 8, 16 or 32 bits. `size` is by default the least that holds them. */
export function registerMap<const T extends RegisterTable, W extends 8 | 16 | 32>(
  name: string,
  { width, size }: { readonly width: W; readonly size?: number },
  table: T,
): RegisterMap<T, W> {
  checkName(name, "a register map");
  if (![8, 16, 32].includes(width)) throw new DesignError(`the width of ${name} must be 8, 16 or 32, but is ${width}.`);
  const registers = unroll(table, name, width);
  checkSharedOffsets(name, registers);
  checkDistinct(
    name,
    registers.flatMap((register) => [
      register.name,
      ...(register.plain ? [] : register.fields.map((field) => `${register.name}_${field.name}`)),
    ]),
  );
  const end = endOf(registers, width);
  if (size !== undefined && (!isPowerOfTwo(size) || size < end))
    throw new DesignError(`the size of ${name} must be a power of two that holds its ${end} bytes, but is ${size}.`);
  return { name, width, size: size ?? 2 ** bitsFor(end - 1), table, registers };
}

const endOf = (registers: readonly MappedRegister[], width: number): number =>
  registers.reduce((last, { offset }) => Math.max(last, offset), 0) + width / 8;

function unroll(table: RegisterTable, owner: string, width: number): MappedRegister[] {
  if (Object.keys(table).length === 0) throw new DesignError(`${owner} needs at least one register.`);
  return Object.entries(table).flatMap(([key, entry]) => {
    const where = `${owner}.${checkName(key, `a register of ${owner}`)}`;
    const inner = "registers" in entry ? group(entry, where, width) : [register(entry, where, width)];
    const { offset, count, stride = endOf(inner, width) } = entry;
    for (const [what, bytes] of Object.entries({ offset, stride })) {
      if (checkRange(`the ${what} of ${where}`, bytes, 0, 2 ** 32 - 1) % (width / 8) !== 0)
        throw new DesignError(
          `the ${what} of ${where} must be a multiple of ${width / 8} bytes, but is ${hex(bytes)}.`,
        );
    }
    const length = checkRange(`the count of ${where}`, count ?? 1, 1, Math.floor(maxRegisters / inner.length));
    return Array.from({ length }, (_, index) =>
      inner.map((one) => ({
        ...one,
        path: [key, ...(count === undefined ? [] : [index]), ...one.path],
        name: `${key}${count === undefined ? "" : index}${one.name === "" ? "" : "_"}${one.name}`,
        offset: offset + index * stride + one.offset,
      })),
    ).flat();
  });
}

function group(entry: GroupEntry, where: string, width: number): MappedRegister[] {
  checkKeys(entry, [...placeKeys, "registers"], where);
  return unroll(entry.registers, where, width);
}

function register(entry: RegisterEntry, where: string, width: number): MappedRegister {
  const { fields: given, access, doc = "" } = entry;
  checkKeys(entry, [...placeKeys, ...(given === undefined ? fieldKeys : ["fields", "access"])], where);
  const fields =
    given === undefined
      ? [field("value", { width: width - (entry.at ?? 0), ...entry, doc: "" }, where, width)]
      : Object.entries(given).map(([name, one]) => {
          checkKeys(one, fieldKeys, `${where}.${checkName(name, `a field of ${where}`)}`);
          return field(name, { access, ...one }, `${where}.${name}`, width);
        });
  if (fields.length === 0) throw new DesignError(`${where} needs at least one field.`);
  fields.forEach((one, index) => {
    const other = fields.slice(0, index).find((early) => (maskOf(early) & maskOf(one)) !== 0 && clash([early], [one]));
    if (other !== undefined) throw new DesignError(`${where}.${one.name} overlaps ${other.name}.\n${sharingRule}`);
  });
  return { path: [], name: "", offset: 0, doc, plain: given === undefined, fields };
}

function field(name: string, entry: FieldEntry, where: string, busWidth: number): MappedField {
  const { at = 0, width = 1, access = "rw", reset = 0, doc = "" } = entry;
  if (name === "isRead" || name === "isWritten")
    throw new DesignError(`${where} has the name of its register's strobe.`);
  if (!accesses.includes(access))
    throw new DesignError(
      `the access of ${where} must be one of ${accesses.join(", ")}, but is ${JSON.stringify(access)}.`,
    );
  checkRange(`the lowest bit of ${where}`, at, 0, busWidth - 1);
  checkRange(`the width of ${where}`, width, 1, busWidth - at);
  checkRange(`the reset value of ${where}`, reset, 0, access === "strobe" ? 0 : 2 ** width - 1);
  return { name, at, width, access, reset, doc };
}

const sharingRule = "Two may share a place only if one is just read and the other just written.";

const clash = (a: readonly MappedField[], b: readonly MappedField[]): boolean =>
  [isReadable, isWritable].some((uses) => a.some(uses) && b.some(uses));

function checkSharedOffsets(owner: string, registers: readonly MappedRegister[]): void {
  const byOffset = new Map<number, MappedRegister[]>();
  for (const one of registers) {
    const earlier = byOffset.get(one.offset) ?? [];
    const other = earlier.find(({ fields }) => clash(fields, one.fields));
    if (other !== undefined)
      throw new DesignError(`${owner}.${one.name} overlaps ${other.name} at ${hex(one.offset)}.\n${sharingRule}`);
    byOffset.set(one.offset, [...earlier, one]);
  }
}

function checkDistinct(owner: string, names: readonly string[]): void {
  const seen = new Map<string, string>();
  for (const name of names) {
    const macro = macroName(name);
    if (seen.has(macro))
      throw new DesignError(`in ${owner}, ${seen.get(macro)} and ${name} would both be ${macro} in C.`);
    seen.set(macro, name);
  }
}

function checkName(name: string, what: string): string {
  if (/^[A-Za-z]\w*$/.test(name)) return name;
  throw new DesignError(`${JSON.stringify(name)} cannot name ${what}: use a letter, then letters, digits and _.`);
}

function checkKeys(entry: object, known: readonly string[], where: string): void {
  const unknown = Object.keys(entry).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw new DesignError(`${where} cannot have "${unknown}". It takes ${[...new Set(known)].join(", ")}.`);
}

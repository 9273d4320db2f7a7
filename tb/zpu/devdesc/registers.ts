import type { Access, FieldEntry, RegisterEntry } from "../../../rtl/lib/registers/table.ts";
import { quote } from "../../software/images/image.ts";
import type { Tag } from "./xml.ts";

/** A `register` element as a row of a register table. */
export interface ReadRegister {
  readonly tag: Tag;
  readonly name: string;
  readonly offset: number;
  readonly bits: number;
  readonly access: Access;
  readonly doc?: string;
  readonly reset?: number;
  readonly fields: readonly ReadField[];
}

export interface ReadField extends FieldEntry {
  readonly tag: Tag;
  readonly name: string;
  readonly at: number;
  readonly width: number;
}

const accesses = new Map<string, Access>([
  ["RW", "rw"],
  ["RO", "ro"],
  ["WO", "wo"],
]);

export function readRegister(tag: Tag): ReadRegister {
  const name = tag.get("id") ?? tag.get("name") ?? tag.need("id");
  const bytes = tag.number("size", 4);
  if (bytes < 1 || bytes > 4) tag.fail(`the size of ${quote(name)} must be from 1 to 4 bytes, but is ${bytes}`);
  const written = tag.get("access") ?? "RW";
  const given =
    accesses.get(written.toUpperCase()) ?? tag.fail(`access must be RO, WO or RW, but is ${quote(written)}`);
  const access = given === "wo" && tag.isSet("volatile") ? "strobe" : given;
  const reset = defaultOf(tag, 8 * bytes);
  const fields = tag.all("bitfield").map((field): ReadField => {
    const [at, top] = [field.number("lsb"), field.number("msb")];
    if (top < at || top >= 8 * bytes)
      field.fail(`msb ${top} and lsb ${at} are not bits of a register of ${8 * bytes}, from high to low`);
    const width = top - at + 1;
    const part = reset === undefined ? undefined : (reset >>> at) % 2 ** width;
    return { tag: field, name: field.need("name"), at, width, reset: part, doc: field.get("info") };
  });
  return { tag, name, offset: tag.number("addr"), bits: 8 * bytes, access, doc: tag.get("info"), reset, fields };
}

/** Binary digits, of which `x`, `s` and `-` count as 0, or hex. */
function defaultOf(register: Tag, bits: number): number | undefined {
  const text = register.get("default")?.replaceAll(/[\s_]/g, "");
  if (text === undefined) return undefined;
  const isBinary = /^[01xs-]+$/i.test(text) && (text.length === bits || !/^0x[01]+$/i.test(text));
  if (!isBinary && !/^(0x)?[\da-f]+$/i.test(text))
    register.fail(`the default must be binary digits and x, or hex, but is ${quote(text)}`);
  const value = isBinary ? parseInt(text.replaceAll(/[^01]/g, "0"), 2) : parseInt(text, 16);
  return value < 2 ** bits ? value : register.fail(`the default ${quote(text)} does not fit in ${bits} bits`);
}

/** An object by name, in which none comes twice. */
export function byName<Entry>(entries: readonly (readonly [Tag, string, Entry])[]): Record<string, Entry> {
  const seen = new Set<string>();
  for (const [tag, name] of entries) {
    if (seen.has(name)) tag.fail(`${quote(name)} is there twice`);
    seen.add(name);
  }
  return Object.fromEntries(entries.map(([, name, entry]) => [name, entry]));
}

/** A field that no built-in logic knows. A strobe stores nothing, so it has no reset value. */
export const plainField = ({ at, width, reset, doc }: FieldEntry, access: Access): FieldEntry => ({
  at,
  width,
  access,
  doc,
  reset: access === "strobe" ? 0 : reset,
});

/** The same for a register. */
export function plainRegister(register: ReadRegister, access: Access): RegisterEntry {
  const { offset, bits, reset, doc, fields } = register;
  if (fields.length === 0) return { offset, ...plainField({ width: bits, reset, doc }, access) };
  return { offset, doc, fields: byName(fields.map((field) => [field.tag, field.name, plainField(field, access)])) };
}

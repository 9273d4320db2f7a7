import { registerMap, type RegisterMap } from "../../../rtl/lib/registers/map.ts";
import type { Access, FieldEntry, MappedRegister, RegisterEntry } from "../../../rtl/lib/registers/table.ts";
import { kinds, standardMap, type ZpuUnitKind } from "../../../rtl/zpu/system/kinds.ts";
import { byName, plainField, plainRegister, readRegister, type ReadRegister } from "./registers.ts";
import { folded, type Tag } from "./xml.ts";

const aliases = new Map<string, ZpuUnitKind>([
  ...kinds.map((kind) => [kind, kind] as const),
  ["sysctrl", "sys"],
  ["irq", "sic"],
]);

/** The built-in kind that a `registermap` names by its id or name: `uart`, `UART1` and `UARTSimple` are UARTs. */
export const kindOf = (tag: Tag): ZpuUnitKind =>
  [tag.get("id"), tag.get("name")]
    .map((name) => aliases.get(folded(name).replace(/(simple)?\d{0,3}$/, "")))
    .find((kind) => kind !== undefined) ?? "custom";

/** The registers of a `registermap`. Those of a built-in kind take the names that its logic knows them by. */
export function readMap(tag: Tag, kind: ZpuUnitKind, name: string): RegisterMap {
  const registers = tag.all("register").map(readRegister);
  const isNamed = (given: string, wanted: string): boolean =>
    [folded(wanted), kind + folded(wanted)].includes(folded(given));
  const spiWidth = registers.find((one) => isNamed(one.name, "tx"))?.bits;
  const standard = tag.checking(() => standardMap(kind, spiWidth));

  const known = standard?.registers ?? [];
  const entries = registers.map((register): [Tag, string, RegisterEntry] => {
    const usual = known.find((one) => isNamed(register.name, one.name));
    if (usual !== undefined) return [register.tag, usual.name, moved(usual, register, isNamed)];
    return [
      register.tag,
      register.name,
      plainRegister(register, standard ? undriven(register.access) : register.access),
    ];
  });
  const table = { ...standard?.table, ...byName(entries) };
  return tag.checking(() => {
    const map = registerMap(name, { width: 32 }, table);
    return { ...map, size: Math.max(map.size, standard?.size ?? 0) };
  });
}

const undriven = (access: Access): Access => (access === "ro" ? "const" : access);

/** A built-in register with the place, the defaults, the texts and any further fields that the file gives it. */
function moved(
  usual: MappedRegister,
  register: ReadRegister,
  isNamed: (given: string, wanted: string) => boolean,
): RegisterEntry {
  const { offset, doc = usual.doc } = register;
  const fields = usual.fields.map(({ name, ...field }) => {
    const given = usual.plain ? undefined : register.fields.find((one) => isNamed(one.name, name));
    const { at, width } = given ?? field;
    const takesDefault = register.reset !== undefined && ["rw", "wo", "const"].includes(field.access);
    const reset = takesDefault ? (register.reset >>> at) % 2 ** width : field.reset;
    return [given?.tag ?? register.tag, name, { ...field, at, width, reset, doc: given?.doc ?? field.doc }] as const;
  });
  if (usual.plain) return { ...fields[0][2], offset, doc };
  const further = register.fields
    .filter((field) => !fields.some(([tag]) => tag === field.tag))
    .map((field) => [field.tag, field.name, plainField(field, undriven(register.access))] as const);
  return { offset, doc, fields: byName<FieldEntry>([...fields, ...further]) };
}

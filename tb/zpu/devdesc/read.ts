import { zpuSystem, type ZpuSystem, type ZpuUnit } from "../../../rtl/zpu/index.ts";
import { ioBytes, placeUnit } from "../../../rtl/zpu/system/description.ts";
import { decodeText, readText } from "../../../sim/files/read.ts";
import { quote } from "../../software/images/image.ts";
import { kindOf, readMap } from "./maps.ts";
import { folded, parseTags, type Tag } from "./xml.ts";

/** The options of `readDevdesc`. */
export interface DevdescOptions {
  /** The id or name of the device to read. It may be left out if there is only one with registers. */
  readonly device?: string;
  /** Values for the names that stand as the size of an array. `CONFIG_NUM_PWM` is 3 by default. */
  readonly constants?: Readonly<Record<string, number>>;
}

const maxMaps = 256;
const unitBytes = 0x100;

/** Reads a devdesc XML file into a system description. */
export const readDevdesc = (path: string, options: DevdescOptions = {}): ZpuSystem =>
  systemOf(parseTags(readText(path), path), options);

/** The same for bytes or text in hand. `file` names them in errors. */
export const parseDevdesc = (xml: Uint8Array | string, file: string, options: DevdescOptions = {}): ZpuSystem =>
  systemOf(parseTags(decodeText(Buffer.from(xml)), file), options);

const namesOf = (tag: Tag): string[] => [tag.get("name"), tag.get("id")].filter((name) => name !== undefined);
const isCalled = (tag: Tag, name: string | undefined): boolean => namesOf(tag).map(folded).includes(folded(name));
const groupOf = (device: Tag, name: string): Tag | undefined => device.all("group").find((one) => isCalled(one, name));

function systemOf(root: Tag, options: DevdescOptions): ZpuSystem {
  if (root.name !== "devdesc") root.fail(`the root element must be <devdesc>, but is ${quote(root.name)}`);
  root.within("include").at(0)?.fail("includes are not followed. Expand them first, as xmllint --xinclude does");
  const device = deviceOf(root, options.device);
  const maps = device.all("registermap").filter((map) => !map.isSet("nodecode"));
  maps.at(maxMaps)?.fail(`a device may have up to ${maxMaps} register maps`);
  const counts = countsOf(device, maps, { CONFIG_NUM_PWM: 3, ...options.constants });
  const kinds = [...counts.keys()].map(kindOf);
  const units = [...counts].map(([map, count], at) => {
    const isAlone = kinds[at] !== "custom" && kinds.indexOf(kinds[at]) === kinds.lastIndexOf(kinds[at]);
    return unitOf(device, map, isAlone ? kinds[at] : (namesOf(map).at(0) ?? map.need("name")), count);
  });
  const name = (device.get("id") ?? device.need("name")).replaceAll(/\W/g, "_");
  const revision = revisionOf(device.first("revision") ?? root.first("revision"));
  return device.checking(() => zpuSystem({ name, revision, units }));
}

function deviceOf(root: Tag, wanted: string | undefined): Tag {
  const devices = root.all("device").filter((one) => one.first("registermap") !== undefined);
  if (devices.length === 0) root.fail("there is no <device> with a <registermap>");
  const found = devices.filter((one) => wanted === undefined || isCalled(one, wanted));
  if (found.length === 1) return found[0];
  const choices = devices.slice(0, 20).map((one) => quote(one.get("id") ?? one.need("name")));
  return root.fail(`the option device must name one of ${choices.join(", ")}`);
}

function revisionOf(tag: Tag | undefined): ZpuSystem["revision"] | undefined {
  if (tag === undefined) return undefined;
  if (tag.get("major") !== undefined) return { major: tag.number("major"), minor: tag.number("minor", 0) };
  const [, major, minor] =
    /^v?(\d+)\.(\d+)/i.exec(tag.text) ?? tag.fail(`the revision must be like 0.3, but is ${quote(tag.text)}`);
  return { major: Number(major), minor: Number(minor) };
}

/** The maps that are built, each with its count if it is an array. Without INSTANCES there is one of each. */
function countsOf(
  device: Tag,
  maps: readonly Tag[],
  constants: Readonly<Record<string, number>>,
): Map<Tag, number | undefined> {
  const group = groupOf(device, "INSTANCES");
  if (group === undefined) return new Map(maps.map((map) => [map, undefined]));
  const listed = new Map<Tag, number | undefined>();
  for (const entry of group.children.filter(({ name }) => name === "property" || name === "array")) {
    const name = entry.need("name");
    const map =
      maps.find((one) => isCalled(one, name)) ??
      maps.find((one) => kindOf(entry) !== "custom" && kindOf(one) === kindOf(entry)) ??
      entry.fail(`there is no <registermap> for the instance ${quote(name)}`);
    if (listed.has(map)) entry.fail(`${quote(name)} is a second instance of its map. Use one <array> for them`);
    listed.set(map, entry.name === "array" ? sizeOf(entry, constants) : undefined);
  }
  const built = maps.filter((map) => (listed.has(map) ? listed.get(map) !== 0 : kindOf(map) === "sys"));
  return new Map(built.map((map) => [map, listed.get(map)]));
}

function sizeOf(array: Tag, constants: Readonly<Record<string, number>>): number {
  const name = /^\$?[({]?([a-z_]\w*)[)}]?$/i.exec(array.need("size"))?.[1];
  if (name === undefined) return array.number("size");
  return Object.hasOwn(constants, name) ? constants[name] : array.fail(`the option constants has no ${quote(name)}`);
}

function unitOf(device: Tag, tag: Tag, name: string, count: number | undefined): ZpuUnit {
  const kind = kindOf(tag);
  const map = readMap(tag, kind, name);
  const offset = (tag.get("offset") === undefined ? selectedOffset(device, tag) : tag.number("offset")) % ioBytes;
  // For a row of units, a size of a whole slot is that of the row.
  const stated = tag.number("size", 0);
  const isOwn = stated > 0 && (count === undefined || stated < unitBytes);
  const size = Math.max(map.size, isOwn ? 2 ** Math.ceil(Math.log2(stated)) : count === undefined ? 0 : 0x20);
  const fillsSlot = count === undefined && !isOwn && offset % unitBytes === 0 && !sharesSlot(device, tag, offset);
  const unit = { name, kind, offset, count, map, size: fillsSlot ? undefined : size, doc: tag.get("info") };
  tag.checking(() => placeUnit(unit));
  return unit;
}

const sharesSlot = (device: Tag, tag: Tag, offset: number): boolean =>
  device
    .all("registermap")
    .filter((other) => other !== tag && !other.isSet("nodecode") && other.get("offset") !== undefined)
    .some((other) => Math.floor((other.number("offset") % ioBytes) / unitBytes) === offset / unitBytes);

/** A map's select value in UNIT_MAP, moved to the address field that the group refers to: by default from bit 8. */
function selectedOffset(device: Tag, map: Tag): number {
  const group = groupOf(device, "UNIT_MAP");
  const choices = group === undefined ? [] : [...group.within("item"), ...group.within("property")];
  const choice =
    choices.find((one) => isCalled(map, one.get("name")) && one.get("value") !== undefined) ??
    map.fail("<registermap> needs an offset, or a value in the group UNIT_MAP");
  const fieldName = group?.within("regref").at(0)?.get("bits");
  const field = device.within("bitfield").find((one) => fieldName !== undefined && isCalled(one, fieldName));
  const offset = choice.number("value") * 2 ** (field?.number("lsb") ?? Math.log2(unitBytes));
  return offset < ioBytes ? offset : choice.fail("this value selects an address past the registers");
}

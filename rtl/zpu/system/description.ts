import { DesignError } from "../../../sim/index.ts";
import { checkRange, hex, isPowerOfTwo } from "../../lib/options.ts";
import type { RegisterMap } from "../../lib/registers/map.ts";
import { macroName } from "../../lib/registers/table.ts";
import { sourceCount } from "../io/sic.ts";
import { checkLayout, checkUnitCounts, kinds, standardMap, type ZpuUnitKind } from "./kinds.ts";

/** A unit of a system, or a row of like ones. */
export interface ZpuUnit {
  /** Starts the names of its registers in software. */
  readonly name: string;
  readonly kind: ZpuUnitKind;
  /** In bytes from the start of the registers; a multiple of `size`. */
  readonly offset: number;
  /** The bytes that each answers to, a power of two. By default 0x100, or with `count` the size of the map. */
  readonly size?: number;
  /** Makes this many, one after the other, with 0, 1 and so on after the name. */
  readonly count?: number;
  /** Its registers. A built-in kind has its own, which this may move and add to. */
  readonly map?: RegisterMap;
  readonly doc?: string;
}

/** What `zpuSystem` takes. */
export interface ZpuSystemEntry {
  readonly name: string;
  /** For the version register; 0.0 by default. */
  readonly revision?: { readonly major: number; readonly minor: number };
  readonly units: readonly ZpuUnit[];
  /** The UARTs and PWM units, by name, that are interrupt sources 0 to 3. By default the first UART and the last three PWM units. */
  readonly interrupts?: readonly (string | undefined)[];
}

/** One unit at its final place. */
export interface ZpuInstance {
  /** Such as `gpio1`. */
  readonly name: string;
  readonly unit: ZpuUnit;
  readonly kind: ZpuUnitKind;
  readonly address: number;
  readonly size: number;
  readonly map: RegisterMap;
}

/** A checked description, from which come the hardware, the C header, the GDB script and the register reference. */
export interface ZpuSystem extends Required<ZpuSystemEntry> {
  readonly instances: readonly ZpuInstance[];
}

/** Where the registers start, and the bytes that they may fill. */
export const [ioBase, ioBytes] = [0x8000, 0x8000];

/** Checks the description of a system, and places its units. */
export function zpuSystem(entry: ZpuSystemEntry): ZpuSystem {
  const { name, revision = { major: 0, minor: 0 }, units } = entry;
  checkName(name, "a system");
  checkRange(`the major revision of ${name}`, revision.major, 0, 255);
  checkRange(`the minor revision of ${name}`, revision.minor, 0, 255);
  const instances = units.flatMap(placeUnit);
  checkApart(instances);
  checkUnitCounts(name, instances);
  const interrupts = entry.interrupts ?? usualInterrupts(instances);
  if (interrupts.length > sourceCount)
    throw new DesignError(`${name} can have ${sourceCount} interrupt sources, but has ${interrupts.length}.`);
  const able = instances.filter(({ kind }) => kind === "uart" || kind === "pwm").map((one) => one.name);
  const stray = interrupts.find((source) => source !== undefined && !able.includes(source));
  if (stray !== undefined)
    throw new DesignError(
      `${JSON.stringify(stray)} is no interrupt source. ${name} has: ${able.join(", ") || "none"}.`,
    );
  return { name, revision, units, interrupts, instances };
}

export function placeUnit(unit: ZpuUnit): ZpuInstance[] {
  const { name, kind, offset, count } = unit;
  checkName(name, "a unit");
  if (!kinds.includes(kind))
    throw new DesignError(`the kind of ${name} must be one of ${kinds.join(", ")}, but is ${JSON.stringify(kind)}.`);
  const map = unit.map ?? standardMap(kind);
  if (map === undefined) throw new DesignError(`${name} is a custom unit, so it needs a map.`);
  checkLayout(name, kind, map);
  const { size = count === undefined ? Math.max(0x100, map.size) : map.size } = unit;
  if (!isPowerOfTwo(size) || size < map.size || size > ioBytes)
    throw new DesignError(
      `the size of ${name} must be a power of two from ${hex(map.size)} to ${hex(ioBytes)}, but is ${hex(size)}.`,
    );
  if (checkRange(`the offset of ${name}`, offset, 0, ioBytes - size) % size !== 0)
    throw new DesignError(`the offset of ${name} must be a multiple of its size, ${hex(size)}, but is ${hex(offset)}.`);
  const length = checkRange(`the count of ${name}`, count ?? 1, 1, (ioBytes - offset) / size);
  return Array.from({ length }, (_, index) => ({
    name: count === undefined ? name : `${name}${index}`,
    address: ioBase + offset + index * size,
    unit,
    kind,
    size,
    map,
  }));
}

function checkApart(instances: readonly ZpuInstance[]): void {
  const names = new Set<string>();
  instances
    .toSorted((a, b) => a.address - b.address)
    .forEach(({ name, address }, index, sorted) => {
      const before = index === 0 ? undefined : sorted[index - 1];
      if (before !== undefined && before.address + before.size > address)
        throw new DesignError(`${name} overlaps ${before.name} at ${hex(address)}.`);
      if (names.has(macroName(name))) throw new DesignError(`two units are named ${name}.`);
      names.add(macroName(name));
    });
}

function usualInterrupts(instances: readonly ZpuInstance[]): (string | undefined)[] {
  const named = (wanted: ZpuUnitKind): string[] =>
    instances.filter(({ kind }) => kind === wanted).map(({ name }) => name);
  return [named("uart").at(0), ...named("pwm").slice(-3)];
}

function checkName(name: string, what: string): void {
  if (typeof name !== "string" || !/^[A-Za-z]\w*$/.test(name))
    throw new DesignError(`${JSON.stringify(name)} cannot name ${what}: use a letter, then letters, digits and _.`);
}

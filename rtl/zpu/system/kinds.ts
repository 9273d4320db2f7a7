import { DesignError } from "../../../sim/index.ts";
import type { RegisterMap } from "../../lib/registers/map.ts";
import type { MappedField } from "../../lib/registers/table.ts";
import { gpioRegisters } from "../io/gpio.ts";
import { pwmRegisters } from "../io/pwm.ts";
import { sicRegisters } from "../io/sic.ts";
import { spiBits, spiRegisters } from "../io/spi.ts";
import { sysctrlRegisters } from "../io/sysctrl.ts";
import { maxPwmUnits, timerRegisters } from "../io/timer.ts";
import { uartRegisters } from "../io/uart.ts";

export const kinds = ["sys", "sic", "gpio", "spi", "pwm", "timer", "uart", "custom"] as const;

/** The logic behind a unit's registers. A `custom` unit has none: its fields are pins. */
export type ZpuUnitKind = (typeof kinds)[number];

/** The register maps of the built-in kinds of unit. `spi` takes the bits of the longest frame: 8, 16 or 32. */
export const zpuRegisters = {
  sys: sysctrlRegisters,
  sic: sicRegisters,
  gpio: gpioRegisters,
  spi: spiRegisters,
  pwm: pwmRegisters,
  timer: timerRegisters,
  uart: uartRegisters,
};

export const standardMap = (kind: ZpuUnitKind, spiWidth = 8): RegisterMap | undefined =>
  kind === "custom" ? undefined : kind === "spi" ? spiRegisters(spiWidth) : zpuRegisters[kind];

const fieldsByPath = (map: RegisterMap): Map<string, MappedField> =>
  new Map(map.registers.flatMap(({ path, fields }) => fields.map((field) => [[...path, field.name].join("."), field])));

/** A built-in kind's logic needs each of its fields, anywhere, and drives no others. */
export function checkLayout(name: string, kind: ZpuUnitKind, map: RegisterMap): void {
  if (map.width !== 32) throw new DesignError(`the map of ${name} must be 32 bits wide, but is ${map.width}.`);
  const standard = standardMap(kind, spiBits(map));
  if (standard === undefined) return;
  const [needed, given] = [fieldsByPath(standard), fieldsByPath(map)];
  for (const [path, { width, access }] of needed) {
    const field = given.get(path);
    if (field?.width === width && field.access === access) continue;
    const found = field === undefined ? "it is missing" : `it is ${field.access} with ${field.width}`;
    throw new DesignError(`a ${kind} unit needs ${name}.${path} to be ${access} with ${width} bits, but ${found}.`);
  }
  for (const [path, { access }] of given) {
    if (access === "ro" && !needed.has(path))
      throw new DesignError(`nothing in a ${kind} unit drives ${name}.${path}. Make it const, or use a custom unit.`);
  }
}

export function checkUnitCounts(name: string, instances: readonly { readonly kind: ZpuUnitKind }[]): void {
  const countOf = (wanted: ZpuUnitKind): number => instances.filter(({ kind }) => kind === wanted).length;
  const limits: readonly (readonly [ZpuUnitKind, number, number])[] = [
    ["sys", 1, 1],
    ["sic", 0, 1],
    ["pwm", 0, maxPwmUnits],
    ["timer", Math.min(countOf("pwm"), 1), 1],
  ];
  for (const [kind, least, most] of limits) {
    const count = countOf(kind);
    if (count < least || count > most)
      throw new DesignError(
        `${name} needs ${least === most ? "exactly" : "at most"} ${most} of the kind ${kind}, but has ${count}.`,
      );
  }
}

import type { SdramPart } from "../../../rtl/sdram/part.ts";
import { InputError, type InoutPort, type Probe } from "../../../sim/index.ts";

/** The pins of an SDRAM. A device narrower than `dq` sits on its low bits. */
export interface SdramPins {
  /** High if left out. */
  readonly cke?: Probe;
  /** Low if left out, as is `dqm`. */
  readonly cs_n?: Probe;
  readonly ras_n: Probe;
  readonly cas_n: Probe;
  readonly we_n: Probe;
  readonly ba: Probe;
  readonly addr: Probe;
  readonly dqm?: Probe;
  readonly dq: InoutPort;
}

export function checkPins(pins: SdramPins, { dataWidth, rowBits, columnBits }: SdramPart): void {
  const refuse = (rule: string, value: number): never => {
    throw new InputError(`The SDRAM's ${rule}, but is ${value}.`);
  };
  if (![8, 16, 32].includes(dataWidth)) refuse("dataWidth must be 8, 16 or 32", dataWidth);
  if (![8, 9, 10, 11].includes(columnBits)) refuse("columnBits must be from 8 to 11", columnBits);
  if (!Number.isInteger(rowBits) || rowBits < 1 || rowBits > 13) refuse("rowBits must be from 1 to 13", rowBits);
  const addr = Math.max(rowBits, 11, columnBits + 1);
  const widths = { ras_n: 1, cas_n: 1, we_n: 1, ba: 2, addr, dq: dataWidth, dqm: dataWidth / 8 };
  const given = new Map<string, Probe | undefined>(Object.entries(pins));
  for (const [name, least] of Object.entries(widths)) {
    const pin = given.get(name);
    if (pin === undefined && name !== "dqm") throw new InputError(`The pins of an SDRAM need ${name}.`);
    if (pin !== undefined && pin.width < least)
      throw new InputError(`${pin.path} has ${pin.width} bits, but this SDRAM's ${name} has ${least}.`);
  }
}

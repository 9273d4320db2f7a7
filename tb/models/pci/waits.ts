import { InputError } from "../../../sim/index.ts";
import type { Random } from "../random.ts";

/** Wait states before each word: a number, or the least and the most. */
export type PciWaits = number | readonly [number, number];

/** Returns a function that draws the next number of wait states. PCI allows 7 in a data phase. */
export function drawWaits(waits: PciWaits, random: Random): () => number {
  const [least, most] = typeof waits === "number" ? [waits, waits] : waits;
  if (!Number.isInteger(least) || !Number.isInteger(most) || least < 0 || most < least || most > 7)
    throw new InputError(`waits must be from 0 to 7, or the least and the most, but is ${JSON.stringify(waits)}.`);
  return () => random.between(least, most);
}

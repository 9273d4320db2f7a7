import { enumeration, lit, mux, struct, type Bits, type EnumBits } from "../../sim/index.ts";

export const Kind = enumeration("kind", ["single", "line", "burst"]);

/** A transfer that has been acknowledged. `word` is its first address over 4, and `last` its number of beats less 1. */
export const Transfer = struct({ kind: Kind, word: 30, last: 4, master: 4 });

/** An entry of the address FIFO. */
export const Job = struct({ ...Transfer, read: 1, lanes: 4 });

/** A transfer on the PLB side. It is for the `status` registers, or `lost` if a soft reset has dropped its job. */
export const Phase = struct({ ...Transfer, status: 1, lost: 1 });

export const ReadWord = struct({ data: 32, failed: 1 });

/** What the Wishbone side reports. `sources` is in the form of WB_IRQ, and the last three belong to a write error. */
export const Event = struct({ reset: 1, write_error: 1, sources: 32, data: 32, word: 30, master: 4 });

type Extent = { readonly kind: EnumBits<"single" | "line" | "burst">; readonly last: Bits<4> };

/** The word after `word`: a line wraps, and a burst does not. */
export function nextWord({ kind, last }: Extent, word: Bits<30>): Bits<30> {
  const within = last.zext(30);
  return mux(kind.is("line"), word.and(within.not()).or(word.add(1).and(within)), word.add(1));
}

/** One bit for each master, master 0 on top: that of `master` if `active`. */
export const masterBit = (masters: number, master: Bits<4>, active: Bits<1>): Bits =>
  mux(active, lit(masters, 2 ** (masters - 1)).shr(master), 0);

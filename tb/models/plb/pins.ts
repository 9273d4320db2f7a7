import type { Probe } from "../../../sim/index.ts";

export const qualifierNames = ["plb_abus", "plb_masterid", "plb_rnw", "plb_be", "plb_size", "plb_type"] as const;

type RequestName =
  | (typeof qualifierNames)[number]
  | `plb_${"pavalid" | "savalid" | "rdprim" | "wrprim" | "msize" | "wrdbus" | "wrburst" | "rdburst"}`;
type ResponseName =
  | `sl_${"addrack" | "wait" | "ssize" | "mbusy" | "mwrerr" | "mrderr" | "rddbus" | "rdwdaddr"}`
  | `sl_${"wr" | "rd"}${"dack" | "comp" | "bterm"}`;

/** The ports of a PLB slave, by their usual names in lower case. PLB's bit 0 is the top bit of each. */
export type PlbPins<Request extends Probe = Probe> = Readonly<
  Record<RequestName, Request> & Record<ResponseName, Probe>
>;

/** The codes of `plb_size`. A line's is the logarithm of its words, less 1. */
export const sizeCode = { single: 0b0000, longestLine: 0b0011, wordBurst: 0b1010 } as const;

export const isLine = (size: number): boolean => size !== sizeCode.single && size <= sizeCode.longestLine;

/** The words that a 32-bit slave moves. `enables` are the top four byte enables. */
export const beatsOf = (size: number, enables: number): number =>
  size === sizeCode.single ? 1 : isLine(size) ? 2 << size : enables + 1;

/** A master's bit in `sl_mbusy`, `sl_mrderr` and `sl_mwrerr`. */
export const maskOf = (pins: PlbPins, master: number): number => 1 << (pins.sl_mbusy.width - 1 - master);

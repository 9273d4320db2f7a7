import { enumeration, struct } from "../../sim/index.ts";

/** The codes are RAS#, CAS# and WE#. */
export const Operation = enumeration("sdram_command", {
  load_mode: 0,
  refresh: 1,
  precharge: 2,
  active: 3,
  write: 4,
  read: 5,
  terminate: 6,
  nop: 7,
});

export const Command = struct({ operation: Operation, bank: 2, address: 13 });

/** A10 of a PRECHARGE. */
export const allBanks = 1 << 10;

/** A part of a request that stays within 256 aligned columns: so within a page, and short enough for refresh to wait. */
export const Run = struct({
  write: 1,
  bank: 2,
  row: 13,
  column: 11,
  /** Device words after the first. */
  more: 8,
  /** It ends its request. */
  last: 1,
  close: 1,
});

/** The device word that goes to the pins, or is asked for, at the next edge. */
export const Beat = struct({
  write: 1,
  read: 1,
  bank: 2,
  /** Which part of the 32-bit word, from the low end. */
  part: 2,
  ends_word: 1,
  ends_request: 1,
});

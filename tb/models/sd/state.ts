/** In the order of their codes in the card status. */
export const cardStates = ["idle", "ready", "ident", "stby", "tran", "data", "rcv", "prg", "dis", "inactive"] as const;

/** The states of an SD card. */
export type SdCardState = (typeof cardStates)[number];

/** Bits of the card status. */
export const status = {
  outOfRange: 2 ** 31,
  blockLengthError: 2 ** 29,
  commandCrcError: 2 ** 23,
  illegalCommand: 2 ** 22,
  readyForData: 2 ** 8,
  appCommand: 2 ** 5,
} as const;

/** What CMD0 restores. */
export class CardState {
  state: SdCardState = "idle";
  address = 0;
  lines = 1;
  blockLength = 512;
  /** Status bits that the next response reports. */
  errors = 0;
  expectsAppCommand = false;
  hasSeenCmd8 = false;
  polls = 0;
  /** What ACMD22 tells. */
  blocksWritten = 0;
}

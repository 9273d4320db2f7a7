import { struct } from "../../sim/index.ts";

export const inputFifoBytes = 2048;
export const outputFifoBytes = 1024;
/** Above this level the encoder takes no input. The rest of the output FIFO is for what is already on its way. */
export const outputFifoLimit = 1000;
export const historyBytes = 4096;
export const lookAheadBytes = 16;

/** High for one clock: `valid` for a position of the input, `last` for the place just after the final one. */
const Token = { valid: 1, last: 1 } as const;

/** The look-ahead buffer. Byte 0, the lowest, is the position to encode. `held` marks the bytes that are input. */
export const Window = struct({ ...Token, bytes: 128, held: 16 });

/** A position and its candidate. `earlier` is four aligned words, and the candidate starts `skew` bytes into them. */
export const Fetched = struct({ ...Window, earlier: 128, skew: 2, offset: 12, reachable: 1 });

/** The bytes that a copy from `offset` + 1 bytes back would cover at this position. */
export const Match = struct({ ...Token, literal: 8, offset: 12, length: 5 });

/** A byte at its `place` in the open frame. Place 0 is the header, which comes last and closes a frame of `size` bytes. */
export const FrameByte = struct({ valid: 1, data: 8, place: 5, size: 5 });

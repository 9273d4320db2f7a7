import { input, struct } from "../../sim/index.ts";

/** The blocks that a command moves. */
export const Transfer = struct({
  write: 1,
  wide: 1,
  block_size: 12,
  block_count: 16,
  /** Where the first byte lies in its word, from the top. */
  offset: 2,
});

/** The registers as they stood when a command started. */
export const Request = struct({
  index: 6,
  argument: 32,
  responds: 1,
  long: 1,
  check_busy: 1,
  check_crc: 1,
  check_index: 1,
  timeout: 16,
  has_data: 1,
  ...Transfer,
});

/** How a command or a transfer ended; all 0 for success. */
export const CommandFaults = struct({ index: 1, crc: 1, timeout: 1 });
export const DataFaults = struct({ fifo: 1, crc: 1 });

/** A word on its way to memory, and the bytes of it that came from the card. */
export const ReceivedWord = struct({ sel: 4, word: 32 });

export const fifoDepth = 16;

/** The card side runs on `sd_clk_i_pad`, and steps at the edges that raise the card's clock. */
export const cardSidePorts = { clk: input(1), rst: input(1), rise: input(1) };

import { input, struct, type Bits, type Clocking } from "../../sim/index.ts";
import { Command, lengthWidth } from "./commands.ts";

/** The ports of a part with one clock. `rst` is asynchronous, and ends just after an edge. */
export const domainPorts = () => ({ clk: input(1), rst: input(1) });
export type Domain = { readonly clk: Bits<1>; readonly rst: Bits<1> };
export const clockingOf = ({ clk, rst }: Domain): Clocking => ({ clock: clk, asyncReset: rst });

/** The PCI pins as they are now. The controls are active high; `cbe` is as on the bus. */
export const Lines = struct({ ad: 32, cbe: 4, par: 1, frame: 1, irdy: 1, trdy: 1, stop: 1, devsel: 1, perr: 1 });

/** AD, C/BE# and IDSEL at the last edge, and whether that was an address phase. */
export const Sampled = struct({ ad: 32, cbe: Command, idsel: 1, is_address: 1 });

/** The header's settings that both clocks need. */
export const Control = struct({
  io_space: 1,
  memory_space: 1,
  bus_master: 1,
  parity_response: 1,
  serr_enable: 1,
  cache_line: 8,
  latency: 8,
});

/** One entry of a write FIFO: a transaction's address and command, or a word and its byte enables (active high). */
export const Posted = struct({ data: 32, enables: 4 });

/** A word to move. `joined`: another follows it with the same byte enables. */
export const Word = struct({ ...Posted, last: 1, joined: 1 });

/** A delayed transaction. Only a configuration write has `data`. */
export const Request = struct({ address: 32, command: Command, enables: 4, words: lengthWidth, data: 32 });

/** One entry of a read FIFO. */
export const Fetched = struct({ data: 32, error: 1 });

/** What a bus master is to do. `next` is the word after `word`, unless that is the last. */
export const Job = struct({ valid: 1, address: 32, command: Command, word: Word, next: Word });

/** What became of a job at this edge. */
export const Progress = struct({
  /** The word has moved. `data` is its value if it was read. */
  moved: 1,
  data: 32,
  /** The word cannot move, and the job is over. */
  failed: 1,
  /** The bus cycle is over. A read that has a word by now does not go on. */
  ended: 1,
  /** A delayed request is given up without an answer. */
  dropped: 1,
});

/** A posted word that failed, with the fields of its error registers. `be` is active low. */
export const Failure = struct({ address: 32, data: 32, be: 4, command: 4, rty_exp: 1, es: 1 });

/** What the ordering rules need to know of the other direction. */
export const Ordering = struct({
  /** Every posted write has been carried out. */
  drained: 1,
  /** A delayed transaction is complete, and has not been collected. */
  holding: 1,
});

/** The events behind the status bits, each high for one PCI clock. */
export const StatusEvents = struct({
  parity_error: 1,
  signalled_serr: 1,
  master_abort: 1,
  target_abort: 1,
  signalled_abort: 1,
  master_parity_error: 1,
});

/** A register access. */
export const RegisterAccess = struct({ offset: 12, write: 1, data: 32, enables: 4 });

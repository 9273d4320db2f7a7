import { enumeration, struct } from "../../sim/index.ts";
import type { Config } from "./options.ts";

export const Bus = enumeration("bus", ["a", "b", "pb"]);

/** Where a channel's next turn begins: at `bdbase`, at the descriptor after the last, or where it left off. */
export const Origin = enumeration("origin", ["base", "next", "resume"]);

/** What the engine needs from a channel to give it a turn. */
export const Turn = struct({ origin: Origin, base: 16, descriptor: 16, packet_offset: 32 });

/** How a turn ended. */
export const Outcome = enumeration("outcome", [
  "paused",
  "moved",
  "finished",
  "retry",
  "unavailable",
  "bus_error",
  "out_of_range",
  "timeout",
]);

/** What software sees of a channel's progress. */
export const Position = struct({ descriptor: 16, count: 16, source: 32, destination: 32 });

/** What the engine tells a channel at the end of its turn. */
export const Report = struct({
  outcome: Outcome,
  position: Position,
  eod: 1,
  continues: 1,
  auto_retry: 1,
  retry_threshold: 4,
});

/** One end of a leg. `address` is that of the burst's first byte. */
export const End = struct({ bus: Bus, size: 3, constant: 1, address: 32 });

/** What one turn moves: a whole burst, or the half of a split one that fills or drains the packet buffer. */
export const Leg = struct({ from: End, to: End, lock: 1 });

/** A leg's bytes: all of them, those that have been read, and those that have been written. */
export const Progress = struct({ length: 16, taken: 16, given: 16, eod: 1 });

/** Why a port stopped, from the least serious. */
export const Fault = enumeration("fault", ["none", "disabled", "retry", "timeout", "error"]);

/** The next beat that the mover has for a port. `sel` and `data` are in the order of addresses, lowest first. */
export const beatOf = ({ lanes }: Config) =>
  struct({
    ...End,
    write: 1,
    lock: 1,
    /** Beats remain, so the bus is to be kept. */
    hold: 1,
    valid: 1,
    /** The beat after this one will be ready in time, so a burst may promise it. */
    more: 1,
    sel: lanes,
    data: 8 * lanes,
  });

/** What a port does in this clock: it takes up a beat, and it completes one. */
export const answerOf = ({ lanes }: Config) => struct({ launched: 1, moved: 1, eod: 1, fault: Fault, data: 8 * lanes });

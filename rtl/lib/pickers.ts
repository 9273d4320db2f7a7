import { bitsFor, DesignError, lit, mux, priority, type Bits } from "../../sim/index.ts";

/** One of several requests. */
export interface Picked {
  /** Whether there is any. */
  readonly valid: Bits<1>;
  /** Just wide enough to number them; 0 if there is none. */
  readonly index: Bits;
}

/** The lowest bit that is set, or the highest. */
export function priorityEncode(requests: Bits, first: "lowest" | "highest" = "lowest"): Picked {
  if (requests.width === 0) throw new DesignError("a choice among requests needs at least one.");
  const cases = requests.split(1).map((request, place) => [request, place] as const);
  const none = lit(bitsFor(requests.width - 1), 0);
  return { valid: requests.any(), index: priority(first === "lowest" ? cases : cases.reverse(), none) };
}

/** The first request above the index `last`, going round: `last` itself has the lowest priority. */
export function roundRobin(requests: Bits, last: Bits): Picked {
  const above = requests.and(lit(requests.width, 0).not().shl(1).shl(last));
  return { valid: requests.any(), index: priorityEncode(mux(above.any(), above, requests)).index };
}

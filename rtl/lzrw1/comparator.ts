import { cat, clocked, defineModule, input, lit, output, priority, when } from "../../sim/index.ts";
import { clockPorts } from "../lib/wishbone/bundle.ts";
import { Fetched, lookAheadBytes, Match } from "./stages.ts";

const ports = { ...clockPorts(), fetched: input(Fetched), match: output(Match, { init: 0 }) };

/** Counts the bytes at the start of the window that equal the candidate's. */
export const comparator = defineModule("lzrw1_comparator", ports, ({ clk, rst, fetched, match }) => {
  clocked({ clock: clk, reset: rst }, () => {
    match.assign({ valid: fetched.valid, last: fetched.last });
    when(fetched.valid, () => {
      match.assign({ literal: fetched.bytes.slice(7, 0), offset: fetched.offset, length: 0 });
      when(fetched.reachable, () => {
        const differences = fetched.earlier.shr(cat(fetched.skew, lit(3, 0))).xor(fetched.bytes);
        const comparable = fetched.held.and(lit(16, 0xffff).shr(fetched.skew));
        const stops = differences.split(8).map((byte, at) => [byte.any().or(comparable.bit(at).not()), at] as const);
        match.length.assign(priority(stops, lit(5, lookAheadBytes)));
      });
    });
  });
});

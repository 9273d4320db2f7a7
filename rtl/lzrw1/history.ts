import {
  assert,
  cat,
  clocked,
  defineModule,
  input,
  lit,
  memory,
  mux,
  output,
  signal,
  signals,
  struct,
  when,
  wire,
} from "../../sim/index.ts";
import { clockPorts } from "../lib/wishbone/bundle.ts";
import { Fetched, historyBytes, lookAheadBytes, Window } from "./stages.ts";

const ports = {
  ...clockPorts(),
  /** Stores `byte`, as it enters the window. */
  write: input(1),
  byte: input(8),
  /** Both stand for two clocks from `window.valid`. */
  window: input(Window),
  candidate: input(12),
  fetched: output(Fetched),
};

/**
 * The latest 4096 bytes, in one RAM of even words and one of odd words. Two reads of both give a candidate's four
 * words. The second may share its edge with the write of the next byte, and then gets the old data.
 */
export const history = defineModule("lzrw1_history", ports, (io) => {
  const { window, candidate } = io;
  const banks = ["even", "odd"].map((name) => memory(name, { width: 32, depth: historyBytes / 8, init: 0 }));
  const { tail, position, wrapped } = signals({ tail: 12, position: 12, wrapped: 1 }, { init: 0 });
  const { second, ending, swapped } = signals({ second: 1, ending: 1, swapped: 1 }, { init: 0 });
  const { even_word, odd_word, first_pair } = signals({ even_word: 32, odd_word: 32, first_pair: 64 }, { init: 0 });
  const { earlier: _, ...rest } = Fetched;
  const stage = signal("stage", struct(rest), { init: 0 });
  const pair = wire("pair", mux(swapped, cat(even_word, odd_word), cat(odd_word, even_word)));
  io.fetched.assign({ ...stage, earlier: cat(pair, first_pair) });

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(io.write, () => {
      const mask = lit(4, 1).shl(tail.slice(1, 0));
      banks.forEach((bank, side) =>
        when(tail.bit(2).eq(side), () => bank.write(tail.slice(11, 3), io.byte.repeat(4), { mask })),
      );
      tail.assign(tail.add(1));
    });

    second.assign(window.valid);
    ending.assign(window.last);
    when(window.valid.or(second), () => {
      const row = candidate.slice(11, 3).add(second.zext(9));
      even_word.assign(banks[0].read(row.add(candidate.bit(2).zext(9))));
      odd_word.assign(banks[1].read(row));
      swapped.assign(candidate.bit(2));
    });

    stage.assign({ valid: second, last: ending });
    when(second, () => {
      // A distance of 0 wraps to the offset 4095, which is out of reach.
      const offset = position.sub(candidate).sub(1);
      const reachable = offset.lt(historyBytes - lookAheadBytes).and(wrapped.or(offset.lt(position)));
      stage.assign({ bytes: window.bytes, held: window.held, skew: candidate.slice(1, 0), offset, reachable });
      first_pair.assign(pair);
      position.assign(position.add(1));
      when(position.all(), () => wrapped.assign(1));
      assert(window.valid.not(), "positions are two clocks apart");
    });
  });
});

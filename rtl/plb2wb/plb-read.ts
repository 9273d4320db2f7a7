import {
  assert,
  clocked,
  defineModule,
  input,
  mux,
  output,
  signal,
  stateMachine,
  when,
  wire,
} from "../../sim/index.ts";
import { clockPorts } from "../lib/wishbone/bundle.ts";
import { handover } from "./pipe.ts";
import { nextWord, Phase, ReadWord } from "./transfer.ts";

/** A read of a status register, as its maker sees it. */
export const statusRead = { index: output(2), data: input(32) };

const ports = {
  ...clockPorts(),
  clear: input(1),
  next: handover,
  /** The phase that starts was acknowledged in an earlier clock. */
  pipelined: input(1),
  dack: output(1),
  comp: output(1),
  bterm: output(1),
  /** These three are 0 without `dack`. */
  data: output(32),
  word_index: output(4),
  error: output(1),
  master: output(4),
  busy: output(1),
  fifo: { has_one: input(1), has_two: input(1), head: input(ReadWord), pop: output(1) },
  register: statusRead,
};

/** The read data phase. `comp` promises the last word for the next clock, so it waits until that word is in the FIFO. */
export const plbRead = defineModule("plb2wb_plb_read", ports, (io) => {
  const { fifo, next } = io;
  const state = stateMachine("state", ["idle", "single", "turn_around", "words", "last_word"]);
  const held = signal("held", Phase, { init: 0 });
  const left = signal("left", 4, { init: 0 });
  const lost = wire("lost", held.status.not().and(held.lost.or(io.clear)));
  const local = wire("local", held.status.or(lost));
  const [hasOne, hasTwo] = [local.or(fifo.has_one), local.or(fifo.has_two)];
  const lastButOne = wire("last_but_one", state.is("words").and(left.eq(1), hasTwo));

  io.busy.assign(state.is("idle").not());
  next.free.assign(state.is("idle", "last_word"));
  io.master.assign(held.master);
  io.dack.assign(state.is("last_word").or(lastButOne, state.is("words").and(left.ne(1), hasOne)));
  io.comp.assign(lastButOne.or(state.is("single").and(hasOne)));
  io.bterm.assign(lastButOne.and(held.kind.is("burst")));
  fifo.pop.assign(io.dack.and(local.not()));
  io.data.assign(mux(fifo.pop, fifo.head.data, mux(io.dack.and(held.status), io.register.data, 0)));
  io.error.assign(mux(fifo.pop, fifo.head.failed, io.dack.and(lost)));
  io.word_index.assign(mux(io.dack.and(held.kind.is("line")), held.word.slice(3, 0).and(held.last), 0));
  io.register.index.assign(held.word.slice(1, 0));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(state.is("turn_around"), () => state.assign("words"));
    when(state.is("last_word"), () => state.assign("idle"));
    when(io.comp, () => state.assign("last_word"));
    when(io.dack, () => {
      held.word.assign(nextWord(held, held.word));
      left.assign(left.sub(1));
    });
    when(next.start, () => {
      held.assign(next.phase);
      left.assign(next.phase.last);
      // No data may come in the clock after the address acknowledge.
      when(next.phase.kind.is("single"), () => state.assign("single"))
        .elseWhen(io.pipelined, () => state.assign("words"))
        .otherwise(() => state.assign("turn_around"));
    });
    when(io.clear, () => held.lost.assign(1));
    assert(fifo.pop.not().or(fifo.has_one), "a word that is acknowledged is in the FIFO");
  });
});

import { cat, clocked, defineModule, input, mux, output, signal, stateMachine, when, wire } from "../../sim/index.ts";
import { clockPorts } from "../lib/wishbone/bundle.ts";
import { Window } from "./stages.ts";

const ports = {
  ...clockPorts(),
  /** No step starts while it is high. */
  hold: input(1),
  /** What the input FIFO holds is all that will come. */
  flushing: input(1),
  fifo: { empty: input(1), read: output(1), byte: input(8) },
  /** `fifo.byte` enters the window at this edge. */
  entering: output(1),
  /** The window has just moved, and its byte 1 is input: the next position can be hashed. */
  next_valid: output(1, { init: 0 }),
  window: output(Window, { init: 0 }),
};

/** Sets the pace of the pipeline: a clock to fetch a byte, and a clock to shift it in. A flush shifts in blanks. */
export const lookAhead = defineModule("lzrw1_look_ahead", ports, (io) => {
  const { fifo, window } = io;
  const state = stateMachine("state", ["fetch", "shift", "ended"]);
  const isInput = signal("is_input", 1, { init: 0 });
  const starts = wire("starts", state.is("fetch").and(io.hold.not(), fifo.empty.not().or(io.flushing)));
  fifo.read.assign(starts.and(fifo.empty.not()));
  io.entering.assign(state.is("shift").and(isInput));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    window.assign({ valid: 0, last: 0 });
    io.next_valid.assign(0);
    when(starts, () => {
      isInput.assign(fifo.read);
      state.assign("shift");
    });
    when(state.is("shift"), () => {
      const held = cat(isInput, window.held.slice(15, 1));
      const bytes = cat(mux(isInput, fifo.byte, 0), window.bytes.slice(127, 8));
      window.assign({ bytes, held, valid: held.bit(0), last: held.eq(0) });
      io.next_valid.assign(held.bit(1));
      when(held.eq(0), () => state.assign("ended")).otherwise(() => state.assign("fetch"));
    });
  });
});

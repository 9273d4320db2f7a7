import {
  assert,
  clocked,
  defineModule,
  input,
  memory,
  mux,
  output,
  pick,
  signals,
  when,
  wire,
} from "../../sim/index.ts";
import { clockPorts } from "../lib/wishbone/bundle.ts";
import { inputFifoBytes } from "./stages.ts";

const ports = {
  ...clockPorts(),
  /** Stores `word`, lowest byte first. Ignored with fewer than four bytes free. */
  write: input(1),
  word: input(32),
  /** The oldest byte is on `byte` after the edge. Not for an empty FIFO. */
  read: input(1),
  byte: output(8),
  level: output(12, { init: 0 }),
};

/** Words in, bytes out. */
export const inputFifo = defineModule("lzrw1_input_fifo", ports, (io) => {
  const words = memory("words", { width: 32, depth: inputFifoBytes / 4, init: 0 });
  const { tail, head, fetched, lane } = signals({ tail: 9, head: 11, fetched: 32, lane: 2 }, { init: 0 });
  const push = wire("push", io.write.and(io.level.le(inputFifoBytes - 4)));
  io.byte.assign(pick(lane, fetched.split(8)));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(push, () => {
      words.write(tail, io.word);
      tail.assign(tail.add(1));
      io.level.assign(mux(io.read, io.level.add(3), io.level.add(4)));
    }).elseWhen(io.read, () => io.level.assign(io.level.sub(1)));
    when(io.read, () => {
      fetched.assign(words.read(head.slice(10, 2)));
      lane.assign(head.slice(1, 0));
      head.assign(head.add(1));
      assert(io.level.ne(0), "an empty input FIFO is not read");
    });
  });
});

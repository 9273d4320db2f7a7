import { assert, clocked, defineModule, input, memory, output, signals, when } from "../../sim/index.ts";
import { clockPorts } from "../lib/wishbone/bundle.ts";
import { FrameByte, outputFifoBytes } from "./stages.ts";

const ports = {
  ...clockPorts(),
  frame: input(FrameByte),
  /** Removes `byte`. Not for an empty FIFO. */
  read: input(1),
  /** The oldest byte, there without being asked for. */
  byte: output(8, { init: 0 }),
  /** The bytes of closed frames. It counts a frame two edges after its header appears on `frame`. */
  level: output(11, { init: 0 }),
};

/** A frame is put together in place, behind a gap for its header, and can be read once the header is in. */
export const outputFifo = defineModule("lzrw1_output_fifo", ports, ({ clk, rst, frame, read, byte, level }) => {
  const bytes = memory("bytes", { width: 8, depth: outputFifoBytes, init: 0 });
  const { tail, head, closed } = signals({ tail: 10, head: 10, closed: 5 }, { init: 0 });

  clocked({ clock: clk, reset: rst }, () => {
    closed.assign(0);
    when(frame.valid, () => {
      bytes.write(tail.add(frame.place.zext(10)), frame.data);
      when(frame.place.eq(0), () => {
        tail.assign(tail.add(frame.size.zext(10)));
        closed.assign(frame.size);
      });
      assert(level.add(closed.zext(11)).add(frame.place.zext(11)).lt(outputFifoBytes), "the output FIFO has room");
    });
    // The level follows a clock after the header, which by then has reached `byte`.
    when(read.or(closed.any()), () => {
      const next = head.add(read.zext(10));
      head.assign(next);
      byte.assign(bytes.read(next));
      level.assign(level.add(closed.zext(11)).sub(read.zext(11)));
      assert(read.not().or(level.ne(0)), "an empty output FIFO is not read");
    });
  });
});

import { clocked, defineModule, input, mux, output, when, wire, type Bits } from "../../sim/index.ts";
import { advance, bytesOf, lowLanes } from "./lanes.ts";
import { End, Fault } from "./links.ts";
import type { Config } from "./options.ts";
import { unitPorts } from "./ports.ts";

/** Counts the bytes at one end of a leg, and says what its next beat is. */
export function cursor({ lanes }: Config) {
  const low = { init: 0 };
  const ports = {
    ...unitPorts(),
    start: input(1),
    resumed: input(16),
    running: input(1),
    stop: input(1),
    end: input(End),
    length: input(16),
    /** The bytes that the FIFO can take or give, beyond `issued`. */
    slack: input(16),
    port: { launched: input(1), moved: input(1), fault: input(Fault) },
    /** The bytes of the beats that have begun, of those that are complete, and of those and one more. */
    issued: output(16, low),
    moved: output(16, low),
    moving: output(16),
    fault: output(Fault, low),
    /** It has a beat under way, or can begin one. */
    busy: output(1),
    beat: { hold: output(1), valid: output(1), more: output(1), address: output(32), sel: output(lanes) },
  };
  return defineModule("sgdma_cursor", ports, (io) => {
    const { end, port, beat, issued, moved, fault } = io;
    const bytes = wire("bytes", bytesOf(end.size));
    const beatFrom = (position: Bits<16>): Bits<16> => {
      const left = io.length.sub(position);
      return mux(left.lt(bytes), left, bytes);
    };
    const left = wire("left", io.length.sub(issued));
    const sound = fault.is("none");
    const wraps = end.constant.not().and(beat.address.slice(15, 0).add(bytes).lt(bytes));

    beat.hold.assign(io.running.and(sound, io.stop.not(), left.any()));
    beat.valid.assign(beat.hold.and(io.slack.ge(bytes)));
    beat.more.assign(beat.hold.and(left.ge(bytes.shl(1)), io.slack.ge(bytes.shl(1)), wraps.not()));
    beat.address.assign(advance(end.address, mux(end.constant, 0, issued)));
    beat.sel.assign(lowLanes(lanes, beatFrom(issued)));
    io.moving.assign(moved.add(beatFrom(moved)));
    io.busy.assign(beat.valid.or(sound.and(issued.ne(moved))));

    clocked({ clock: io.clk, asyncReset: io.rst }, () => {
      when(io.start, () => {
        issued.assign(io.resumed);
        moved.assign(io.resumed);
        fault.assign("none");
      }).elseWhen(io.running, () => {
        when(port.launched, () => issued.assign(issued.add(beatFrom(issued))));
        when(port.moved, () => moved.assign(io.moving));
        when(sound, () => fault.assign(port.fault));
      });
    });
  });
}

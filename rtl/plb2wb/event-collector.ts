import { clocked, defineModule, flip, input, lit, mux, output, signal, signals, wire } from "../../sim/index.ts";
import type { Config } from "./options.ts";
import { Event } from "./transfer.ts";
import { failure } from "./wishbone-master.ts";

/** The Wishbone side of the status unit. While the event FIFO is full, edges add up, and then leave as one event. */
export function eventCollector({ interrupts, interruptLevel }: Config) {
  const ports = {
    clk: input(1),
    /** Asynchronous. */
    clear: input(1),
    bus_reset: input(1),
    lines: input(Math.max(1, interrupts)),
    failure: flip(failure),
    /** `bus_reset` at the last edge. It starts high, so that a reset which outlasts the bridge's own is no event. */
    was_reset: output(1, { init: 1 }),
    events: { full: input(1), push: output(1), event: output(Event) },
  };
  return defineModule("plb2wb_event_collector", ports, (io) => {
    const { events } = io;
    const lines = interruptLevel === 1 ? io.lines : io.lines.not();
    const active = wire("active", interrupts === 0 ? lit(1, 0) : lines);
    const { was_active, rose } = signals({ was_active: active.width, rose: active.width }, { init: 0 });
    const resetRose = signal("reset_rose", 1, { init: 0 });

    events.push.assign(rose.any().or(resetRose, io.failure.valid).and(events.full.not()));
    io.failure.reported.assign(events.push);
    const sources = rose.zext(32).shl(32 - active.width);
    events.event.assign({ ...io.failure, write_error: io.failure.valid, reset: resetRose, sources });

    clocked({ clock: io.clk, asyncReset: io.clear }, () => {
      was_active.assign(active);
      io.was_reset.assign(io.bus_reset);
      rose.assign(mux(events.push, 0, rose).or(active.and(was_active.not())));
      resetRose.assign(resetRose.and(events.push.not()).or(io.bus_reset.and(io.was_reset.not())));
    });
  });
}

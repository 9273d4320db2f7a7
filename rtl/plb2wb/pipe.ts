import { clocked, defineModule, flip, input, mux, output, signal, stateMachine, when } from "../../sim/index.ts";
import { clockPorts } from "../lib/wishbone/bundle.ts";
import { admission } from "./address-unit.ts";
import { Phase } from "./transfer.ts";

/** How a data phase reaches its state machine, as the machine sees it. */
export const handover = {
  /** The machine can start a data phase at this edge. */
  free: output(1),
  start: input(1),
  phase: input(Phase),
};

const ports = {
  ...clockPorts(),
  /** The FIFOs are being emptied. Only a read can be open then, since a soft reset is itself a write. */
  clear: input(1, { default: 0 }),
  admission: flip(admission),
  request: input(Phase),
  /** The arbiter makes the secondary transfer the primary one. */
  prim: input(1),
  machine: flip(handover),
  /** `machine.phase` is a secondary transfer that has not started. */
  occupied: output(1),
};

/** Passes a primary request straight on, and keeps a secondary one until the data bus is its own. */
export const pipe = defineModule("plb2wb_pipe", ports, (io) => {
  const { machine } = io;
  const state = stateMachine("state", ["empty", "secondary", "promoted"]);
  const held = signal("held", Phase, { init: 0 });
  io.occupied.assign(state.is("empty").not());
  io.admission.takes_primary.assign(state.is("empty").and(machine.free));
  io.admission.takes_secondary.assign(state.is("empty"));
  machine.start.assign(io.admission.primary.or(state.is("promoted").and(machine.free)));
  machine.phase.assign(mux(io.occupied, held.pack(), io.request.pack()));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    state.match({
      empty: () =>
        when(io.admission.secondary, () => {
          held.assign(io.request);
          when(io.prim, () => state.assign("promoted")).otherwise(() => state.assign("secondary"));
        }),
      secondary: () => when(io.prim, () => state.assign("promoted")),
      promoted: () => when(machine.free, () => state.assign("empty")),
    });
    when(io.clear, () => held.lost.assign(1));
  });
});

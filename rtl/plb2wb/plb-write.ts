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
import { Phase } from "./transfer.ts";

/** A write to a status register, as its maker sees it. `ready` is about the register at `index`. */
export const statusWrite = { index: output(2), ready: input(1), strobe: output(1) };

const ports = {
  ...clockPorts(),
  next: handover,
  dack: output(1),
  comp: output(1),
  bterm: output(1),
  error: output(1),
  master: output(4),
  busy: output(1),
  fifo: { full: input(1), push: output(1) },
  register: statusWrite,
};

/** The write data phase. Its first beat may share the clock of the address acknowledge. */
export const plbWrite = defineModule("plb2wb_plb_write", ports, (io) => {
  const state = stateMachine("state", ["idle", "write"]);
  // `last` counts down, to 0 on the final beat.
  const held = signal("held", Phase, { init: 0 });
  const now = signal("now", Phase);
  now.assign(mux(io.busy, held.pack(), io.next.phase.pack()));
  const active = wire("active", io.busy.or(io.next.start));
  const refused = wire("refused", now.status.and(now.kind.is("single").not()));
  const taken = wire("taken", active.and(refused.not(), mux(now.status, io.register.ready, io.fifo.full.not())));

  io.busy.assign(state.is("write"));
  io.next.free.assign(state.is("idle"));
  io.master.assign(now.master);
  io.error.assign(active.and(refused));
  io.dack.assign(taken.or(io.error));
  io.comp.assign(io.dack.and(now.last.eq(0)));
  io.bterm.assign(io.dack.and(now.last.eq(1), now.kind.is("burst")));
  io.fifo.push.assign(taken.and(now.status.not()));
  io.register.index.assign(now.word.slice(1, 0));
  io.register.strobe.assign(taken.and(now.status));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(active, () => {
      held.assign({ ...now, last: now.last.sub(io.dack.zext(4)) });
      when(io.comp, () => state.assign("idle")).otherwise(() => state.assign("write"));
    });
    assert(io.next.start.and(io.busy).not(), "a write starts only on a free bus");
  });
});

import {
  assert,
  cat,
  clocked,
  defineModule,
  input,
  memory,
  mux,
  output,
  signals,
  stateMachine,
  when,
  type Signal,
} from "../../../sim/index.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { unitPorts } from "./unit.ts";
import { fifoDepth, wishboneRegisters } from "./wishbone-registers.ts";

/** A pipelined master that has no `stall`. */
export const wishbonePins = {
  cyc: output(1),
  stb: output(1),
  we: output(1),
  adr: output(32, { init: 0 }),
  sel: output(2),
  dat_w: output(16, { init: 0 }),
  dat_r: input(16, { default: 0 }),
  ack: input(1, { default: 0 }),
  err: input(1, { default: 0 }),
};

const ports = { ...unitPorts, start: input(1), startsWrite: input(1), wb: wishbonePins, interrupt: output(1) };

/** Moves a burst between the bus and two FIFOs, with one strobe a clock. */
export const wishboneAdapter = defineModule("atlas_wishbone", ports, (io) => {
  const { wb, bus } = io;
  const state = stateMachine("state", ["idle", "strobing", "waiting"]);
  const settings = registerBank(wishboneRegisters, bus);
  const { ctrl, rtx_fifo: fifo, base_adr_l: low, base_adr_h: high, adr_offs: step, timeout_val: limit } = settings.regs;
  const toSend = memory("toSend", { width: 16, depth: fifoDepth, init: 0 });
  const received = memory("received", { width: 16, depth: fifoDepth, init: 0 });
  const { pushed, popped, strobed, answered, clocksLeft } = signals(
    { pushed: 5, popped: 5, strobed: 5, answered: 5, clocksLeft: 16 },
    { init: 0 },
  );

  ctrl.busy.assign(state.is("idle").not());
  fifo.pop.assign(received.read(popped));
  wb.cyc.assign(ctrl.busy);
  wb.stb.assign(state.is("strobing"));
  wb.we.assign(ctrl.writing);
  wb.sel.assign(0b11);
  io.readData.assign(settings.readData);
  io.interrupt.assign(cat(ctrl.timeout, ctrl.error, ctrl.done).and(ctrl.enables).any());

  const advance = (pointer: Signal<5>): void => pointer.assign(mux(pointer.eq(ctrl.last_word), 0, pointer.add(1)));

  function end(flag: Signal<1>): void {
    flag.assign(1);
    state.assign("idle");
  }

  function begin(): void {
    for (const cleared of [ctrl.done, ctrl.error, ctrl.timeout, strobed, answered]) cleared.assign(0);
    ctrl.writing.assign(io.startsWrite);
    wb.adr.assign(cat(high.value, low.value));
    wb.dat_w.assign(toSend.read(0));
    clocksLeft.assign(limit.value);
    state.assign("strobing");
    when(limit.value.eq(0), () => end(ctrl.timeout));
  }

  function transfer(): void {
    when(wb.stb, () => {
      strobed.assign(strobed.add(1));
      wb.adr.assign(wb.adr.add(step.value.sext(32)));
      wb.dat_w.assign(toSend.read(strobed.add(1)));
      when(strobed.eq(ctrl.last_word), () => state.assign("waiting"));
    });
    when(wb.ack, () => {
      answered.assign(answered.add(1));
      when(ctrl.writing.not(), () => received.write(answered, wb.dat_r));
    });
    clocksLeft.assign(clocksLeft.sub(1));
    when(wb.err, () => end(ctrl.error))
      .elseWhen(wb.ack.and(answered.eq(ctrl.last_word)), () => end(ctrl.done))
      .elseWhen(clocksLeft.eq(1), () => end(ctrl.timeout));
  }

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(ctrl.busy, transfer).otherwise(() => {
      settings.applyBus();
      when(io.start, begin);
    });
    // Only the FIFO takes writes during a transfer, and only if that is a read.
    when(fifo.isWritten.and(ctrl.busy.and(ctrl.writing).not()), () => {
      toSend.write(pushed, fifo.push);
      advance(pushed);
    });
    when(fifo.isRead, () => advance(popped));
    assert(ctrl.busy.and(ctrl.done.or(ctrl.error, ctrl.timeout)).not(), "a transfer has ended, yet goes on");
  });
});

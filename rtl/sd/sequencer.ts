import { clocked, defineModule, input, output, signal, stateMachine, when } from "../../sim/index.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  /** The argument register is written. */
  trigger: input(1),
  has_data: input(1),
  can_launch: input(1),
  /** The command crosses to the card side. */
  launch: output(1),
  command_ended: input(1),
  command_failed: input(1),
  /** The card side has ended the transfer. */
  data_ended: input(1),
  dma_busy: input(1),
  /** No word is left in the receive FIFO. */
  drained: input(1),
  /** Holds the data engine and the FIFOs in reset whenever no transfer runs, so that each starts clean. */
  data_reset: output(1, { init: 1 }),
  /** The transfer has ended, and memory has all its data. */
  data_done: output(1),
};

/** Starts commands one at a time, and starts and ends the transfers that belong to them. */
export const sequencer = defineModule("sd_sequencer", ports, (io) => {
  const state = stateMachine("state", ["idle", "flush", "running", "running_with_data"]);
  const pending = signal("pending", 1, { init: 0 });
  const isDraining = signal("is_draining", 1, { init: 0 });
  const isFlushed = state.is("flush").and(io.dma_busy.not());
  const wants = state.is("idle").and(pending);

  io.launch.assign(io.can_launch.and(isFlushed.or(wants.and(io.has_data.not()))));
  io.data_done.assign(isDraining.and(io.drained, io.dma_busy.not(), io.data_reset.not()));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    // A clock late, by when the FIFO's pointer has surely crossed too.
    isDraining.assign(io.data_ended);
    when(io.data_done, () => io.data_reset.assign(1));
    when(wants.and(io.has_data), () => {
      io.data_reset.assign(1);
      state.assign("flush");
    });
    when(io.launch, () => {
      pending.assign(0);
      when(io.has_data, () => {
        io.data_reset.assign(0);
        state.assign("running_with_data");
      }).otherwise(() => state.assign("running"));
    });
    when(io.trigger, () => pending.assign(1));
    when(io.command_ended, () => {
      when(io.command_failed.and(state.is("running_with_data")), () => io.data_reset.assign(1));
      state.assign("idle");
    });
  });
});

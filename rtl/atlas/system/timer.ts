import { clocked, defineModule, output, signal, when } from "../../../sim/index.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { registerMap } from "../../lib/registers/map.ts";
import { at, space, unitPorts } from "./unit.ts";

export const timerRegisters = registerMap("timer", space, {
  timer_cnt: { offset: at(0, 2), doc: "The count" },
  timer_thr: { offset: at(0, 3), doc: "The count that interrupts and starts again; 0 stops the timer" },
  timer_prsc: { offset: at(0, 4), doc: "A count lasts this many clocks, plus 1" },
});

/** A 16-bit counter behind a 16-bit prescaler. `match` is high for one clock a period. */
export const timer = defineModule("atlas_timer", { ...unitPorts, match: output(1), running: output(1) }, (io) => {
  const { regs, readData, applyBus } = registerBank(timerRegisters, io.bus);
  const { timer_cnt: count, timer_thr: threshold, timer_prsc: prescaler } = regs;
  const clocks = signal("clocks", 16, { init: 0 });
  const ticks = clocks.eq(prescaler.value);
  io.running.assign(threshold.value.any());
  io.match.assign(io.running.and(count.value.eq(threshold.value)));
  io.readData.assign(readData);

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(io.running, () => {
      clocks.assign(clocks.add(1));
      when(ticks, () => {
        clocks.assign(0);
        count.value.assign(count.value.add(1));
      });
      when(io.match, () => count.value.assign(0));
    });
    applyBus();
    when(io.bus.write, () =>
      when(count.isWritten.or(threshold.isWritten, prescaler.isWritten), () => clocks.assign(0)),
    );
  });
});

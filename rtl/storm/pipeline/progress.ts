import { clocked, defineModule, input, signals, when, wire } from "../../../sim/index.ts";
import { InWriteBack } from "./stages.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  run: input(1),
  interrupt: input(1),
  now: input(InWriteBack),
};

/** Tells a testbench how the program is getting on. The processor does not depend on it, so synthesis drops it. */
export const progressMonitor = defineModule("storm_progress", ports, (io) => {
  const { now } = io;
  const { retired, lastPc, midway, repeatable, looped } = signals(
    { retired: 32, lastPc: 32, midway: 1, repeatable: 1, looped: 1 },
    { init: 0 },
  );
  // An instruction of several steps, or one that restores the status, may go elsewhere the next time.
  const restores = now.action.is("compute").and(now.word.bit(20));
  const repeats = repeatable.and(now.pc.eq(lastPc));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(io.run.and(now.valid), () => {
      midway.assign(now.last.not());
      when(now.last, () => {
        when(now.cause.is("none", "undefined", "swi"), () => retired.assign(retired.add(1)));
        const toItself = now.action.is("branch").and(now.word.slice(23, 0).eq(0xff_fffe));
        looped.assign(toItself.or(repeats.and(now.cause.is("none"))));
        repeatable.assign(now.cause.is("none").and(midway.not(), restores.not()));
        lastPc.assign(now.pc);
      });
    });
    when(io.interrupt, () => looped.assign(0));
  });
  wire("spinning", looped.and(io.interrupt.not()));
});

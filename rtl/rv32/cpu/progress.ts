import { clocked, defineModule, input, mux, output, signals, when, wire } from "../../../sim/index.ts";
import { Decoded, Redirect, Step } from "./stages.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  decoded: input(Decoded),
  step: input(Step),
  redirect: input(Redirect),
  interrupt: input(1),
  spinning: output(1),
};

/** Tells a testbench how the program is getting on. The processor does not depend on it, so synthesis drops it. */
export const progressMonitor = defineModule("rv32_progress", ports, (io) => {
  const { step, redirect } = io;
  const { action, pc, rd, instruction } = io.decoded;
  const { retired, looped } = signals({ retired: 32, looped: 1 }, { init: 0 });

  // A JALR that overwrites its own base register goes elsewhere the next time.
  const keepsTarget = action.select({ jumpToRegister: rd.eq(0).or(rd.ne(instruction.slice(19, 15))), mret: 0 }, 1);
  const finished = wire("finished", step.retire.or(step.trap));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(finished, () => looped.assign(0));
    when(step.retire, () => {
      retired.assign(retired.add(1));
      when(redirect.valid, () => when(redirect.target.eq(pc), () => looped.assign(keepsTarget)));
    });
  });
  io.spinning.assign(mux(looped, io.interrupt.not(), 0));
});

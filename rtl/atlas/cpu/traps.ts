import { clocked, comb, defineModule, input, output, signals, when } from "../../../sim/index.ts";
import { Decoded, Msr, timing, Trap } from "./stages.ts";

const ports = {
  ...timing,
  criticalIrq: input(1),
  controllerIrq: input(1),
  decoded: input(Decoded),
  msr: input(Msr),
  trap: output(Trap),
  commits: output(1),
  /** An enabled line is high, whatever GX is. */
  wake: output(1),
};

/** Decides whether the instruction in EX runs, or which trap cancels it. */
export const trapUnit = defineModule("atlas_traps", ports, (io) => {
  const { decoded, msr, trap } = io;
  const { operation } = decoded;
  const lines = signals({ critical: 1, controller: 1 }, { init: 0 });
  clocked({ clock: io.clk, reset: io.rst }, () =>
    when(io.ce, () => {
      lines.critical.assign(io.criticalIrq);
      lines.controller.assign(io.controllerIrq);
    }),
  );

  const [critical, controller] = [lines.critical.and(msr.x0), lines.controller.and(msr.x1)];
  const isProtected = operation.is("coprocessor").and(decoded.word.bit(10).or(msr.cp));
  const isForbidden = msr.m.not().and(decoded.privileged.or(isProtected));
  io.wake.assign(critical.or(controller));
  comb(() => {
    trap.assign("none");
    when(decoded.valid.and(decoded.second.not()), () =>
      when(msr.gx.and(critical), () => trap.assign("critical"))
        .elseWhen(msr.gx.and(controller), () => trap.assign("controller"))
        .elseWhen(isForbidden.or(operation.is("undefined")), () => trap.assign("commandError"))
        .elseWhen(operation.is("syscall"), () => trap.assign("syscall")),
    );
  });
  io.commits.assign(decoded.valid.and(trap.is("none")));
});

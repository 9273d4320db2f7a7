import { clocked, defineModule, input, mux, output, signals, when } from "../../../sim/index.ts";
import { Decoded, Msr, Redirect, timing } from "./stages.ts";

const ports = {
  ...timing,
  decoded: input(Decoded),
  commits: input(1),
  redirect: input(Redirect),
  msr: input(Msr),
  sleeping: input(1),
  /** The program sleeps or jumps to itself. */
  waiting: output(1),
  /** The interrupt controller's request would end that. */
  wakeable: output(1),
};

/** Tells a testbench how the program is getting on. The CPU does not depend on it, so synthesis drops it. */
export const progressMonitor = defineModule("atlas_progress", ports, (io) => {
  const { decoded, redirect, msr } = io;
  const { retired, looped } = signals({ retired: 32, looped: 1 }, { init: 0 });

  // A jump that changes the mode or GX, or overwrites its own register, may do something else the next time.
  const source = mux(decoded.operation.is("jump"), decoded.ra, decoded.rb);
  const overwritesSource = decoded.writes.and(decoded.operation.is("branch").not(), decoded.rd.eq(source));
  const changesMode = decoded.privileged.and(decoded.word.bit(0).or(decoded.word.bit(7).and(msr.s.not())));
  const loops = io.commits.and(redirect.target.and(0xfffe).eq(decoded.pc), overwritesSource.or(changesMode).not());

  clocked({ clock: io.clk, reset: io.rst }, () =>
    when(io.ce.and(decoded.valid), () => {
      when(io.commits.and(decoded.second.not()), () => retired.assign(retired.add(1)));
      looped.assign(mux(redirect.valid, loops, 0));
    }),
  );
  io.waiting.assign(looped.or(io.sleeping));
  io.wakeable.assign(msr.x1.and(msr.gx.or(io.sleeping)));
});

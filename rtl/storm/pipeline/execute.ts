import {
  cat,
  clocked,
  defineModule,
  input,
  instance,
  lit,
  mux,
  output,
  priority,
  signal,
  when,
  wire,
} from "../../../sim/index.ts";
import { alu, conditionHolds } from "./alu.ts";
import { exceptionUnit, forEachEntry } from "./exceptions.ts";
import { Cause, Status } from "./modes.ts";
import { Forward, InExecute, InMemoryAccess, Redirect } from "./stages.ts";
import { statusRegisters } from "./status.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  run: input(1),
  irq: input(1),
  fiq: input(1),
  dataFault: input(1),
  now: input(InExecute),
  status: output(Status),
  interrupt: output(1),
  redirect: output(Redirect),
  forward: output(Forward),
  next: output(InMemoryAccess, { init: 0 }),
};

/** EX: checks the condition, computes results and addresses, jumps, and enters exceptions. */
export const execute = defineModule("storm_execute", ports, (io) => {
  const { clk, rst, run, irq, fiq, dataFault, interrupt, now, next, status } = io;
  const { action, pc } = now;
  const executes = wire("executes", now.valid.and(conditionHolds(now.word.slice(31, 28), status.flags)));
  const { result, flags } = alu(now, status.flags);

  const cause = signal("cause", Cause);
  const registers = instance("psr", statusRegisters, { clk, rst, run, now, executes, flags, cause, current: status });
  const requests = { irq, fiq, dataFault, masks: status.masks, nextMasks: registers.nextMasks };
  instance("exceptions", exceptionUnit, {
    clk,
    rst,
    run,
    ...requests,
    executes,
    action,
    mode: status.mode,
    interrupt,
    cause,
  });

  const value = action.select({ branch: pc.add(4), readStatus: registers.value }, result);
  const writes = executes.and(now.writes);
  const ready = action.is("load", "readStatus", "readCoprocessor").not();
  io.forward.assign({ writes, rd: now.rd, ready, value });

  // A request that has gone, or a fetch whose abort is masked, starts the instruction again.
  const traps = wire("traps", cause.is("none").not());
  const retries = action.is("interrupt", "fetchFault").and(traps.not());
  const jumps = executes.and(now.jumps);
  io.redirect.assign({
    valid: jumps.or(traps, executes.and(retries)),
    waits: action.is("load"),
    target: priority(
      [
        [traps, cat(cause, lit(2, 0)).zext(32)],
        [retries, pc],
        [action.is("branch"), result],
      ],
      value,
    ),
  });

  const cursor = signal("cursor", 32, { init: 0 });
  const address = now.addressing.select({ base: now.a, sum: result }, cursor);
  clocked({ clock: clk, reset: rst }, () =>
    when(run, () => {
      next.assign({ valid: now.valid.and(retries.not()), action: "compute", writes, jumps: 0, cause });
      when(now.valid, () => next.assign({ pc, word: now.word, last: now.last }));
      when(traps, () =>
        cause.match(
          forEachEntry(({ link, linkOffset }) => next.assign({ writes: 1, rd: link, value: pc.add(linkOffset) })),
        ),
      ).elseWhen(executes, () => {
        next.assign({ action, rd: now.rd, value, data: now.c });
        when(now.addressing.is("none").not(), () => {
          next.assign({ address, size: now.size, mode: status.mode, jumps: now.jumps.and(action.is("load")) });
          cursor.assign(mux(now.steps, address.add(4), address));
        });
      });
    }),
  );
});

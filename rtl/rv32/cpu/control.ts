import { clocked, comb, defineModule, input, output, stateMachine, when } from "../../../sim/index.ts";
import { Action } from "./instructions.ts";
import { Step } from "./stages.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  action: input(Action),
  exception: input(1),
  interrupt: input(1),
  jump: input(1),
  /** The multiplier or the divider has its result. */
  done: input(1),
  step: output(Step),
  /** Every stage hands its instruction on. */
  advance: output(1),
};

/**
 * Decides when the pipeline moves. The states that an instruction passes through are its cost in cycles:
 *
 *     most        execute
 *     load        execute  load
 *     mul, div    execute  arithmetic (2, 17 or 33 times)
 *     jump        execute  fetch  decode
 *     trap        execute  vector  fetch  decode
 *
 * In `fetch` and `decode` the pipeline refills, and what stands in the execute stage is ignored.
 */
export const controlUnit = defineModule("rv32_control", ports, (io) => {
  const { action, step } = io;
  const state = stateMachine("state", ["fetch", "decode", "execute", "load", "arithmetic", "vector"]);

  comb(() => {
    step.assign(0);
    state.match({
      execute: () =>
        when(io.interrupt.or(io.exception), () => step.trap.assign(1)).otherwise(() =>
          step.assign({ start: 1, retire: action.is("load", "multiply", "divide").not() }),
        ),
      // No interrupt here: the read has been made, and may have cleared a peripheral's flag.
      load: () => step.retire.assign(1),
      arithmetic: () => when(io.interrupt, () => step.trap.assign(1)).otherwise(() => step.retire.assign(io.done)),
      vector: () => step.vector.assign(1),
    });
  });
  io.advance.assign(step.retire.or(state.is("fetch", "decode")));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    state.match({
      execute: () =>
        when(step.trap, () => state.assign("vector"))
          .elseWhen(io.jump, () => state.assign("fetch"))
          .elseWhen(action.is("load"), () => state.assign("load"))
          .elseWhen(action.is("multiply", "divide"), () => state.assign("arithmetic")),
      fetch: () => state.assign("decode"),
      decode: () => state.assign("execute"),
      load: () => state.assign("execute"),
      arithmetic: () => when(step.trap, () => state.assign("vector")).elseWhen(io.done, () => state.assign("execute")),
      vector: () => state.assign("fetch"),
    });
  });
});

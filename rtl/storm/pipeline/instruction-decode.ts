import { clocked, comb, defineModule, input, mux, output, select, signals, when, wire } from "../../../sim/index.ts";
import { encodings, Kind, unconditional } from "./instructions.ts";
import { idle, microOperations } from "./micro-operations.ts";
import { InDecode, InOperandFetch, MicroOperation } from "./stages.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  run: input(1),
  flush: input(1),
  /** OF keeps its micro-operation. */
  interlock: input(1),
  /** An interrupt or a data abort is requested and not masked. */
  interrupt: input(1),
  /** No later stage has work. */
  drained: input(1),
  now: input(InDecode),
  word: input(32),
  /** IA and IF must wait. */
  hold: output(1),
  next: output(InOperandFetch, { init: 0 }),
};

/** ID: issues an instruction as micro-operations, one a clock. Between instructions it yields to an interrupt. */
export const instructionDecode = defineModule("storm_instruction_decode", ports, (io) => {
  const { now, word, next } = io;
  const { step, unsent } = signals({ step: 2, unsent: 16 }, { init: 0 });
  const { kind, op } = signals({ kind: Kind, op: MicroOperation });
  kind.assign(
    select(
      word.slice(27, 0),
      encodings.map(([pattern, name]) => [pattern, Kind.code(name)]),
      Kind.lit("undefined"),
    ),
  );

  const yields = wire("yields", io.interrupt.and(step.eq(0)));
  // A failed fetch also waits, since an older access may yet raise a data abort, which ranks above it.
  const waits = wire("waits", yields.or(now.failed).and(io.drained.not()));
  comb(() => {
    op.assign(idle);
    when(yields, () => op.action.assign("interrupt"))
      .elseWhen(now.failed, () => op.action.assign("fetchFault"))
      .otherwise(() => kind.match(microOperations(word, step, unsent, op)));
  });
  io.hold.assign(io.interlock.or(now.valid.and(yields.or(waits, op.last.not()))));

  clocked({ clock: io.clk, reset: io.rst }, () =>
    when(io.run, () => {
      when(io.flush, () => {
        next.valid.assign(0);
        step.assign(0);
      }).elseWhen(io.interlock.not(), () => {
        next.valid.assign(0);
        when(now.valid.and(waits.not()), () => {
          next.assign({ ...op, valid: 1, pc: now.pc, word: mux(yields.or(now.failed), unconditional, word) });
          when(op.last, () => step.assign(0))
            .elseWhen(step.eq(0), () => {
              step.assign(1);
              unsent.assign(word.slice(15, 0));
            })
            .otherwise(() => {
              step.assign(2);
              unsent.assign(unsent.and(unsent.sub(1)));
            });
        });
      });
    }),
  );
});

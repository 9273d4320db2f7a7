import { clocked, comb, defineModule, input, output, signals, when, type Bits } from "../../../sim/index.ts";
import { bankOffsets, Cause, masks, modes, registers } from "./modes.ts";
import { Action } from "./stages.ts";

const entry = (mode: keyof typeof bankOffsets, masked: number, linkOffset: number) => ({
  mode: modes[mode],
  masks: masked | masks.irq,
  link: registers.lr + bankOffsets[mode],
  linkOffset,
});

/** What taking an exception sets. The link is an offset from the instruction that trapped or was put off. */
const entries = {
  undefined: entry("und", 0, 4),
  swi: entry("svc", 0, 4),
  instructionAbort: entry("abt", masks.instructionAbort, 0),
  dataAbort: entry("abt", masks.dataAbort, 0),
  irq: entry("irq", 0, 4),
  fiq: entry("fiq", masks.fiq, 4),
};

/** An arm of `cause.match` for each exception. */
export const forEachEntry = (arm: (values: ReturnType<typeof entry>) => void) =>
  Object.fromEntries(Object.entries(entries).map(([name, values]) => [name, () => arm(values)]));

const ports = {
  clk: input(1),
  rst: input(1),
  run: input(1),
  irq: input(1),
  fiq: input(1),
  /** A data access or a write-back has failed. */
  dataFault: input(1),
  /** EX has a micro-operation whose condition holds. */
  executes: input(1),
  action: input(Action),
  mode: input(5),
  masks: input(4),
  /** As EX will leave them, so that ID starts no instruction after an MSR that lets a request through. */
  nextMasks: input(4),
  interrupt: output(1),
  /** The exception that EX takes now. */
  cause: output(Cause),
};

/** Holds the requests, and chooses among the six exceptions. */
export const exceptionUnit = defineModule("storm_exceptions", ports, (io) => {
  const { cause } = io;
  const pending = signals({ dataAbort: 1, fiq: 1, irq: 1 }, { init: 0 });
  const allows = (bits: Bits<4>, name: keyof typeof masks): Bits<1> => bits.and(masks[name]).eq(0);
  const due = (bits: Bits<4>, name: keyof typeof pending): Bits<1> => pending[name].and(allows(bits, name));
  const take = (name: keyof typeof entries) => (): void => cause.assign(name);

  io.interrupt.assign(due(io.nextMasks, "dataAbort").or(due(io.nextMasks, "fiq"), due(io.nextMasks, "irq")));
  comb(() => {
    cause.assign("none");
    when(io.executes, () =>
      io.action.match({
        interrupt: () =>
          when(due(io.masks, "dataAbort"), take("dataAbort"))
            .elseWhen(due(io.masks, "fiq"), take("fiq"))
            .elseWhen(due(io.masks, "irq"), take("irq")),
        fetchFault: () => when(allows(io.masks, "instructionAbort"), take("instructionAbort")),
        undefined: take("undefined"),
        writeCoprocessor: () => when(io.mode.eq(modes.usr), take("undefined")),
        swi: take("swi"),
      }),
    );
  });

  clocked({ clock: io.clk, reset: io.rst }, () => {
    pending.irq.assign(io.irq);
    pending.fiq.assign(io.fiq);
    when(io.dataFault, () => pending.dataAbort.assign(1)).elseWhen(io.run.and(cause.is("dataAbort")), () =>
      pending.dataAbort.assign(0),
    );
  });
});

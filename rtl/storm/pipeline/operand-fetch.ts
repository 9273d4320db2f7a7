import {
  anyOf,
  clocked,
  defineModule,
  input,
  lit,
  memory,
  mux,
  output,
  priority,
  signal,
  when,
  wire,
  type Bits,
} from "../../../sim/index.ts";
import { Bank, bankOf, entryOf, registers } from "./modes.ts";
import { Forward, InOperandFetch, InShift } from "./stages.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  run: input(1),
  flush: input(1),
  mode: input(5),
  now: input(InOperandFetch),
  fromEx: input(Forward),
  fromMa: input(Forward),
  fromWb: input(Forward),
  /** An operand does not exist yet. */
  interlock: output(1),
  next: output(InShift, { init: 0 }),
};

/** OF: reads three operands from the banked registers, or from the youngest later stage that will write them. */
export const operandFetch = defineModule("storm_operand_fetch", ports, (io) => {
  const { now, next, fromEx, fromMa, fromWb } = io;
  const file = memory("registers", { width: 32, depth: 32, init: 0 });
  const bank = signal("bank", Bank);
  bank.assign(bankOf(io.mode));
  const listedOffset = mux(now.userBank, 0, bank.offset);

  function operand(name: string, register: Bits<5>, offset: Bits<5>, otherwise?: Bits<32>) {
    const entry = wire(`${name}_entry`, entryOf(register, bank.first, offset));
    const [inMs, inEx, inMa, inWb] = [next, fromEx, fromMa, fromWb].map(({ writes, rd }) => writes.and(rd.eq(entry)));
    const stored = priority(
      [
        [register.eq(registers.pc), now.pc.add(8)],
        [inEx, fromEx.value],
        [inMa, fromMa.value],
        [inWb, fromWb.value],
      ],
      file.read(entry),
    );
    return {
      missing: inMs.or(mux(inEx, fromEx.ready.not(), inMa.and(fromMa.ready.not()))),
      value: mux(register.eq(registers.none), otherwise ?? lit(32, 0), stored),
    };
  }
  const a = operand("a", now.ra, bank.offset);
  const b = operand("b", now.rb, bank.offset, now.immediate);
  const c = operand("c", now.rc, listedOffset);

  // RRX reads the carry a stage before the flags are written, and the rotator is one unit.
  const changesFlags = next.valid.and(next.update.is("none").not().or(next.action.is("writeStatus")));
  const carryMissing = now.shift.is("ror", "rrx").and(changesFlags);
  io.interlock.assign(now.valid.and(anyOf([a.missing, b.missing, c.missing, carryMissing])));

  clocked({ clock: io.clk, reset: io.rst }, () =>
    when(io.run, () => {
      when(fromWb.writes, () => file.write(fromWb.rd, fromWb.value));
      when(now.valid.and(io.interlock.not(), io.flush.not()), () => {
        const rd = entryOf(now.rd, bank.first, mux(now.action.is("load"), listedOffset, bank.offset));
        next.assign({
          ...now,
          a: a.value,
          b: b.value,
          c: c.value,
          amount: mux(now.shiftsByRegister, c.value.slice(7, 0), now.amount.zext(8)),
          rd,
          writes: rd.ne(registers.none),
          jumps: now.rd.eq(registers.pc).or(now.action.is("branch")),
        });
      }).otherwise(() => next.assign({ valid: 0, writes: 0 }));
    }),
  );
});

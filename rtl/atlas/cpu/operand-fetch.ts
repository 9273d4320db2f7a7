import {
  assert,
  cat,
  clocked,
  defineModule,
  input,
  instance,
  lit,
  memory,
  mux,
  output,
  signals,
  when,
  wire,
  type Bits,
} from "../../../sim/index.ts";
import { decoder } from "./decoder.ts";
import { twoCycleWords } from "./instructions.ts";
import { Decoded, Fetched, timing, WriteBack } from "./stages.ts";

const ports = {
  ...timing,
  fetched: input(Fetched),
  system: input(1),
  /** EX jumps or traps, so the word here is dead. */
  flush: input(1),
  wake: input(1),
  writeBack: input(WriteBack),
  hold: output(1),
  sleeping: output(1, { init: 0 }),
  decoded: output(Decoded, { init: 0 }),
};

/** OF: decodes, reads the registers, and decides when the pipeline waits. */
export const operandFetchStage = defineModule("atlas_operand_fetch", ports, (io) => {
  const { fetched, system, flush, writeBack, sleeping, decoded } = io;
  const { word } = fetched;
  const { second, started } = signals({ second: 1, started: 1 }, { init: 0 });
  const { control } = instance("decoder", decoder, { word, second });

  const [d, a, b] = [word.slice(9, 7), word.slice(6, 4), word.slice(2, 0)];
  const [own, user] = [(field: Bits<3>) => cat(system, field), (field: Bits<3>) => field.zext(4)];
  const ra = wire("ra", control.a.select({ rd: own(d), userRa: user(a) }, own(a)));
  const rb = wire("rb", own(mux(control.b.is("dataRd"), d, b)));
  const rd = control.target.select({ ra: own(a), base: own(a), link: own(lit(3, 7)), userRd: user(d) }, own(d));

  const registers = memory("registers", { width: 16, depth: 16, init: 0 });
  const read = (number: Bits<4>): Bits<16> =>
    mux(writeBack.enable.and(writeBack.rd.eq(number)), writeBack.value, registers.read(number));

  const readsLoaded = control.a
    .is("none")
    .not()
    .and(ra.eq(decoded.rd))
    .or(control.b.is("rb").and(rb.eq(decoded.rd)));
  const stall = wire("stall", mux(decoded.valid.and(decoded.operation.is("load"), second.not()), readsLoaded, 0));
  const waits = stall.or(sleeping).and(flush.not());
  // A dead word holds IF too: that is the fourth cycle of some jumps.
  const repeats = wire("repeats", started.and(second.not(), word.matches(twoCycleWords)));
  const issues = wire("issues", fetched.live.and(flush.not(), waits.not()));
  io.hold.assign(waits.or(repeats));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(io.ce, () => {
      started.assign(1);
      second.assign(repeats.and(waits.not()));
      decoded.valid.assign(issues);
      when(issues, () => {
        decoded.assign({
          second,
          pc: fetched.pc,
          word,
          operation: control.operation,
          subtract: control.subtract,
          withCarry: control.withCarry,
          negate: control.negate,
          setsFlags: control.hasFlagBit.and(word.bit(3)),
          privileged: control.privileged,
          usesConstant: control.b.is("constant").or(control.b.is("dataRd").and(word.bit(3))),
          writes: control.target.select({ none: 0, base: a.ne(d) }, lit(1, 1)),
          rd,
          ra,
          rb,
          a: read(ra),
          b: read(rb),
        });
        when(control.operation.is("sleep"), () => sleeping.assign(1));
      });
      when(io.wake.or(flush), () => sleeping.assign(0));
      when(writeBack.enable, () => registers.write(writeBack.rd, writeBack.value));
    });
    assert(second.and(sleeping).not(), "the CPU sleeps in the middle of an instruction");
  });
});

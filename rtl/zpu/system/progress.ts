import { clocked, defineModule, input, mux, output, signals, when } from "../../../sim/index.ts";
import { Trace } from "../cpu/ports.ts";

const ports = { clk: input(1), rst: input(1), trace: input(Trace), spinning: output(1, { init: 0 }) };
const opcodes = { im: "1???_????", nop: 0x0b, poppc: 0x04, poppcrel: 0x39 };

/**
 * Tells a testbench how the program is getting on. The processor does not depend on it, so synthesis drops it.
 * A jump to itself takes several instructions here: any NOPs, one constant, any NOPs, and POPPC or POPPCREL.
 */
export const progressMonitor = defineModule("zpu_progress", ports, ({ clk, rst, trace, spinning }) => {
  const { pc, opcode } = trace;
  const { retired, constant } = signals({ retired: 32, constant: 16 }, { init: 0 });
  // Such a loop may start anywhere from `first` to `last`.
  const { first, last, begun, pushed, chained } = signals(
    { first: 16, last: 16, begun: 1, pushed: 1, chained: 1 },
    { init: 0 },
  );

  function follow(): void {
    const isIm = opcode.matches(opcodes.im);
    retired.assign(retired.add(1));
    chained.assign(isIm);
    when(begun.not(), () => first.assign(pc));
    begun.assign(1);
    when(isIm, () => {
      constant.assign(trace.top.slice(15, 0));
      pushed.assign(1);
      when(chained.not(), () => {
        last.assign(pc);
        when(pushed, () => first.assign(pc));
      });
    }).elseWhen(opcode.ne(opcodes.nop), () => {
      when(pushed.and(opcode.matches(opcodes.poppc, opcodes.poppcrel)), () => {
        const target = constant.add(mux(opcode.eq(opcodes.poppcrel), pc, 0));
        when(target.ge(first).and(target.le(last)), () => spinning.assign(1));
      });
      begun.assign(0);
      pushed.assign(0);
    });
  }

  clocked({ clock: clk, reset: rst }, () =>
    when(trace.retired, follow).elseWhen(trace.interrupted, () => {
      for (const flag of [spinning, begun, pushed]) flag.assign(0);
    }),
  );
});

import { comb, defineModule, input, output, when } from "../../../sim/index.ts";
import { Exception, Trap } from "./stages.ts";

/** The system timer's bit in `mip` and `mie`, and its code in `mcause`. */
const timerInterrupt = 7;

/** The timer comes first, then the local interrupts from 31 down to 16. */
const byPriority = [timerInterrupt, ...Array.from({ length: 16 }, (_, place) => 31 - place)];

const ports = {
  /** The bits of `mip` that are enabled. */
  requests: input(32),
  exception: input(Exception),
  trap: output(Trap),
};

/** The local interrupt controller: chooses the trap to serve. Any interrupt goes before an exception. */
export const interruptController = defineModule("rv32_interrupt_controller", ports, ({ requests, exception, trap }) => {
  comb(() => {
    trap.assign({ interrupt: 0, code: exception.cause, value: exception.value });
    when(requests.any(), () => {
      trap.assign({ interrupt: 1, value: 0 });
      for (const code of byPriority.toReversed()) when(requests.bit(code), () => trap.code.assign(code));
    });
  });
});

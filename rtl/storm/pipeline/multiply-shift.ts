import { cat, clocked, defineModule, input, lit, output, when, type Bits } from "../../../sim/index.ts";
import { InExecute, InShift } from "./stages.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  run: input(1),
  flush: input(1),
  carry: input(1),
  now: input(InShift),
  next: output(InExecute, { init: 0 }),
};

/** MS: passes operand b through the barrel shifter or the multiplier. */
export const multiplyShift = defineModule("storm_multiply_shift", ports, (io) => {
  const { now, next } = io;
  const { b, c, amount } = now;
  // One more bit, on the side to which it shifts, catches the carry.
  const left = b.zext(33).shl(amount);
  const extended = cat(b, lit(1, 0));
  const right = (shifted: Bits<33>) => (): void => next.assign({ b: shifted.slice(32, 1), carry: shifted.bit(0) });
  const rotation = amount.slice(4, 0);
  const rotated = b.shr(rotation).or(b.shl(rotation.neg()));

  clocked({ clock: io.clk, reset: io.rst }, () =>
    when(io.run, () => {
      when(now.valid.and(io.flush.not()), () => {
        next.assign({ ...now, shifted: amount.any() });
        now.shift.match({
          lsl: () => next.assign({ b: left.slice(31, 0), carry: left.msb() }),
          lsr: right(extended.shr(amount)),
          asr: right(extended.sra(amount)),
          ror: () => next.assign({ b: rotated, carry: rotated.msb() }),
          rrx: right(cat(io.carry, b)),
          multiply: () => next.b.assign(b.mul(c)),
        });
      }).otherwise(() => next.valid.assign(0));
    }),
  );
});

import { bitsFor, cat, clocked, defineModule, mux, signal, signals, when, type Bits } from "../../../sim/index.ts";
import { arithmeticPorts } from "./multiplier.ts";

interface Division {
  readonly remainder: Bits<32>;
  /** The dividend leaves at the top as the quotient enters at the bottom. */
  readonly quotient: Bits<32>;
}

/** One bit of long division. */
function divideStep({ remainder, quotient }: Division, divisor: Bits<32>): Division {
  const partial = cat(remainder, quotient.msb());
  const difference = partial.zext(34).sub(divisor.zext(34));
  const fits = difference.msb().not();
  return {
    remainder: mux(fits, difference.slice(31, 0), partial.slice(31, 0)),
    quotient: cat(quotient.slice(30, 0), fits),
  };
}

const negatedIf = (condition: Bits<1>, value: Bits<32>): Bits<32> => mux(condition, value.neg(), value);

/** DIV, DIVU, REM and REMU on magnitudes: one bit of the quotient a cycle with radix 2, and two with radix 4. */
export const divider = (radix: 2 | 4) =>
  defineModule("rv32_divider", arithmeticPorts, (io) => {
    const steps = 32 / Math.log2(radix);
    const stepsLeft = signal("stepsLeft", bitsFor(steps), { init: 0 });
    const division = signal("division", { remainder: 32, quotient: 32 }, { init: 0 });
    const { divisor, negative } = signals({ divisor: 32, negative: 1 }, { init: 0 });

    const [signed, wantsRemainder] = [io.funct3.bit(0).not(), io.funct3.bit(1)];
    const [aNegative, bNegative] = [signed.and(io.a.msb()), signed.and(io.b.msb())];

    clocked({ clock: io.clk }, () => {
      when(io.start, () => {
        stepsLeft.assign(steps);
        division.assign({ remainder: 0, quotient: negatedIf(aNegative, io.a) });
        divisor.assign(negatedIf(bNegative, io.b));
        // A division by zero gives all ones, whatever the dividend's sign.
        negative.assign(mux(wantsRemainder, aNegative, aNegative.xor(bNegative).and(io.b.any())));
      }).elseWhen(stepsLeft.any(), () => {
        const once = divideStep(division, divisor);
        division.assign(radix === 2 ? once : divideStep(once, divisor));
        stepsLeft.assign(stepsLeft.sub(1));
      });
    });

    io.done.assign(stepsLeft.eq(0));
    io.result.assign(negatedIf(negative, mux(wantsRemainder, division.remainder, division.quotient)));
  });

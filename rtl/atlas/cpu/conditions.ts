import { lit, mux, pick, type Bits, type Struct } from "../../../sim/index.ts";
import type { Flags } from "./stages.ts";

/** Whether a condition holds. Each odd code is the opposite of the one before it, but for 15: always. */
export function holds(code: Bits<4>, { t, n, o, c, z }: Struct<typeof Flags>): Bits<1> {
  const greaterOrEqual = n.eq(o);
  const even = pick(code.slice(3, 1), [z, c, n, o, c.and(z.not()), greaterOrEqual, greaterOrEqual.and(z.not()), t]);
  return mux(code.all(), lit(1, 1), even.xor(code.bit(0)));
}

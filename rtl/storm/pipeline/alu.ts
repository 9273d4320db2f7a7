import { cat, lit, mux, pick, wire, type Bits, type Struct } from "../../../sim/index.ts";
import type { InExecute } from "./stages.ts";

/** Whether the flags meet a condition. Each odd code is the opposite of the one before, so the last is "never". */
export function conditionHolds(condition: Bits<4>, flags: Bits<4>): Bits<1> {
  const [v, c, z, n] = flags.split(1);
  const tests = [z, c, n, v, c.and(z.not()), n.eq(v), z.not().and(n.eq(v)), lit(1, 1)];
  return pick<1>(condition.slice(3, 1), tests).xor(condition.bit(0));
}

/** The result of one of the sixteen operations, and the flags that it would leave. */
export function alu({ alu: operation, a, b, shifted, carry, update }: Struct<typeof InExecute>, flags: Bits<4>) {
  const [v, c] = flags.split(1);
  const x = mux(operation.is("rsb", "rsc"), a.not(), a);
  const y = mux(operation.is("sub", "sbc", "cmp"), b.not(), b);
  const carryIn = mux(operation.is("adc", "sbc", "rsc"), c, operation.is("sub", "rsb", "cmp"));
  const sum = wire("sum", x.zext(33).add(y.zext(33)).add(carryIn.zext(33)));
  const logical = {
    and: a.and(b),
    tst: a.and(b),
    eor: a.xor(b),
    teq: a.xor(b),
    orr: a.or(b),
    mov: b,
    bic: a.and(b.not()),
    mvn: b.not(),
  };
  const result = wire("result", operation.select(logical, sum.slice(31, 0)));
  const overflow = x
    .msb()
    .eq(y.msb())
    .and(x.msb().ne(sum.bit(31)));
  const adds = operation.is("sub", "rsb", "add", "adc", "sbc", "rsc", "cmp", "cmn").and(update.is("flags"));
  const carryAndOverflow = mux(adds, cat(sum.msb(), overflow), cat(mux(shifted, carry, c), v));
  return { result, flags: cat(result.msb(), result.eq(0), carryAndOverflow) };
}

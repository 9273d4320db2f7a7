import { cat, defineModule, input, lit, mux, output, pick, wire, type Bits } from "../../../sim/index.ts";
import { Decoded, Flags } from "./stages.ts";

const ports = {
  decoded: input(Decoded),
  a: input(16),
  b: input(16),
  flags: input(Flags),
  result: output(16),
  /** The flags after the operation, if it sets them. `t` is what a bit test stores. */
  next: output(Flags),
};

export const swapBytes = (word: Bits<16>): Bits<16> => cat(word.slice(7, 0), word.slice(15, 8));

/** Arithmetic, logic, shifts, constants and single bits. */
export const alu = defineModule("atlas_alu", ports, ({ decoded, a, b, flags, result, next }) => {
  const { operation, word, subtract, negate } = decoded;

  // One adder: a - b - borrow is a + ~b + ~borrow, and borrows when that does not carry.
  const invertsCarry = operation.is("compareExtended").and(word.bit(9));
  const carryIn = decoded.withCarry.and(flags.c.xor(invertsCarry)).xor(subtract);
  const left = mux(negate, 0, a);
  const right = mux(subtract, b.not(), b);
  const sum = wire("sum", left.zext(17).add(right.zext(17)).add(carryIn.zext(17)));
  const overflows = left
    .msb()
    .eq(right.msb())
    .and(left.msb().ne(sum.bit(15)));

  const kind = word.slice(2, 0);
  const [up, down] = [(fill: Bits<1>) => cat(a.slice(14, 0), fill), (fill: Bits<1>) => cat(fill, a.slice(15, 1))];
  const zero = lit(1, 0);
  // SWP, ASR, ROL, ROR, LSL, LSR, RLC, RRC
  const shifted = pick(kind, [
    swapBytes(a),
    down(a.msb()),
    up(a.msb()),
    down(a.bit(0)),
    up(zero),
    down(zero),
    up(flags.c),
    down(flags.c),
  ]);

  const byte = cat(word.bit(10), word.slice(6, 0));
  const bit = lit(16, 1).shl(word.slice(3, 0));
  const [set, cleared] = [a.or(bit), a.and(bit.not())];
  const tested = mux(word.bit(8), a.parity(), a.bit(mux(word.bit(9), b.slice(3, 0), word.slice(3, 0))));

  result.assign(
    operation.select(
      {
        add: sum.slice(15, 0),
        loadLow: byte.sext(16),
        loadHigh: cat(byte, a.slice(7, 0)),
        shift: shifted,
        xor: a.xor(b),
        and: a.and(b),
        or: a.or(b),
        nand: a.and(b).not(),
        clearMask: a.and(b.not()),
        multiply: a.mul(b),
        compareExtended: sum.slice(15, 0),
        move: b,
        clearBit: cleared,
        setBit: set,
        loadBit: mux(flags.t, set, cleared),
      },
      a,
    ),
  );

  const [adds, shifts] = [operation.is("add", "compareExtended"), operation.is("shift")];
  const isZero = result.eq(0);
  next.assign({
    t: tested.xor(word.bit(7)),
    n: result.msb(),
    o: mux(adds, overflows, mux(shifts, a.msb().xor(result.msb()), flags.o)),
    c: mux(adds, sum.msb().xor(subtract), mux(shifts, mux(kind.bit(0), a.bit(0), a.msb()), flags.c)),
    z: mux(operation.is("compareExtended"), mux(word.bit(8), flags.z.or(isZero), flags.z.and(isZero)), isZero),
  });
});

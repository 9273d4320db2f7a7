import { select, type Bits, type Struct } from "../../../sim/index.ts";
import type { Decoded } from "./stages.ts";

export function compute({ alu, pc, a, b }: Struct<typeof Decoded>): Bits<32> {
  const places = b.slice(4, 0);
  return alu.select({
    add: a.add(b),
    sub: a.sub(b),
    sll: a.shl(places),
    slt: a.slt(b).zext(32),
    sltu: a.lt(b).zext(32),
    xor: a.xor(b),
    srl: a.shr(places),
    sra: a.sra(places),
    or: a.or(b),
    and: a.and(b),
    lui: b,
    auipc: pc.add(b),
  });
}

/** Bits 2 and 1 of funct3 choose the comparison, and bit 0 inverts it. */
export function branchTaken({ funct3, a, b }: Struct<typeof Decoded>): Bits<1> {
  const holds = select(
    funct3,
    [
      ["0??", a.eq(b)],
      ["10?", a.slt(b)],
    ],
    a.lt(b),
  );
  return holds.xor(funct3.bit(0));
}

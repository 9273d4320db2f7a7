import { cat, defineModule, input, output } from "../../../sim/index.ts";
import { Operation } from "./control.ts";

const ports = {
  operation: input(Operation),
  top: input(8),
  second: input(8),
  immediate: input(7),
  sp: input(8),
  pc: input(8),
  result: output(8),
};

/** As in the ZPU, comparisons have the top cell on their left, but SUB and the shifts have it on their right. */
export const alu = defineModule("lpu_alu", ports, ({ operation, top, second, immediate, sp, pc, result }) => {
  result.assign(
    operation.select({
      top,
      second,
      immediate: immediate.sext(8),
      chain: cat(top.bit(0), immediate),
      add: second.add(top),
      sub: second.sub(top),
      and: second.and(top),
      or: second.or(top),
      xor: second.xor(top),
      not: top.not(),
      neg: top.neg(),
      flip: top.reverse(),
      shiftLeft: second.shl(top),
      shiftRight: second.shr(top),
      shiftRightSigned: second.sra(top),
      less: top.slt(second).zext(8),
      lessOrEqual: top.sle(second).zext(8),
      below: top.lt(second).zext(8),
      belowOrEqual: top.le(second).zext(8),
      equal: top.eq(second).zext(8),
      notEqual: top.ne(second).zext(8),
      sp,
      spPlusTop: sp.add(top),
      pc,
      link: pc.add(1),
    }),
  );
});

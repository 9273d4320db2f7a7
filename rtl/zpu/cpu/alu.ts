import { cat, mux, type Bits, type Struct } from "../../../sim/index.ts";
import type { Decoded } from "./instructions.ts";

type Instruction = Pick<Struct<typeof Decoded>, "action" | "opcode" | "pc">;

interface Operands {
  readonly top: Bits<32>;
  /** The cell in the instruction's slot. */
  readonly cell: Bits<32>;
  readonly sp: Bits<16>;
  /** The instruction before was an IM. */
  readonly chained: Bits<1>;
}

/** The cell that an instruction computes for the top of the stack; `top` if it computes none. */
export function result({ action, opcode, pc }: Instruction, { top, cell, sp, chained }: Operands): Bits<32> {
  const [digit, sum] = [opcode.slice(6, 0), top.add(cell)];
  return action.select(
    {
      im: mux(chained, cat(top.slice(24, 0), digit), digit.sext(32)),
      loadsp: cell,
      add: sum,
      addsp: sum,
      and: top.and(cell),
      or: top.or(cell),
      not: top.not(),
      flip: top.reverse(),
      pushsp: sp.zext(32),
      emulate: pc.add(1).zext(32),
      interrupt: pc.zext(32),
    },
    top,
  );
}

/** The stack pointer after an instruction, in cells. */
export function movedPointer({ action }: Instruction, index: Bits, top: Bits<32>, chained: Bits<1>): Bits {
  const [pushed, popped] = [index.sub(1), index.add(1)];
  return action.select(
    {
      im: mux(chained, index, pushed),
      loadsp: pushed,
      pushsp: pushed,
      emulate: pushed,
      interrupt: pushed,
      add: popped,
      and: popped,
      or: popped,
      storesp: popped,
      poppc: popped,
      popint: popped,
      store: index.add(2),
      popsp: top.slice(index.width + 1, 2),
    },
    index,
  );
}

import { enumeration, struct } from "../../../sim/index.ts";

/** `top` and `second` pass an operand through; `chain` appends an immediate to the top cell. */
export const Operation = enumeration("operation", [
  "top",
  "second",
  "immediate",
  "chain",
  "add",
  "sub",
  "and",
  "or",
  "xor",
  "not",
  "neg",
  "flip",
  "shiftLeft",
  "shiftRight",
  "shiftRightSigned",
  "less",
  "lessOrEqual",
  "below",
  "belowOrEqual",
  "equal",
  "notEqual",
  "sp",
  "spPlusTop",
  "pc",
  "link",
]);

/** A cell of the data memory: above the top of the stack, the top, under it, at an offset, or where the top points. */
export const Cell = enumeration("cell", ["none", "above", "top", "under", "slot", "pointed"]);
export const StackMove = enumeration("stackMove", ["stay", "push", "pop", "popTwo", "load"]);
export const Jump = enumeration("jump", ["none", "absolute", "relative", "ifZero", "ifNotZero"]);

export const Control = struct({
  /** Read as the second operand. The first is always the top. */
  source: Cell,
  operation: Operation,
  target: Cell,
  stack: StackMove,
  jump: Jump,
  selectsPage: 1,
  page: 3,
});

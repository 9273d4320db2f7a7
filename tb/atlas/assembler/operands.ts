import type { Statement } from "../../software/assembler/statement.ts";
import { coprocessorRegisterNames, numbered, registerNames, shiftNames } from "./names.ts";

const [registers, coprocessorRegisters, shifts] = [registerNames, coprocessorRegisterNames, shiftNames].map(numbered);

export const register = (s: Statement): number => s.name(registers, "a register from r0 to r7");
export const coprocessorRegister = (s: Statement): number =>
  s.name(coprocessorRegisters, "a coprocessor register from c0 to c7");

/** An unsigned constant. */
export const constant = (s: Statement, bits: number, what = "the constant"): number => s.value(0, 2 ** bits - 1, what);

export function shift(s: Statement): number {
  s.accept("#");
  return s.name(shifts, `a shift (${shiftNames.map((name) => `#${name}`).join(", ")})`);
}

/** A label, or a number of words from the branch itself. */
export function branchOffset(s: Statement): number {
  const { value, usesAddress } = s.expression();
  if (usesAddress && value % 2 !== 0) s.complain(`the branch target ${value} is an odd address`);
  const words = usesAddress ? Math.floor((value - s.address) / 2) : value;
  return s.fit(words, -256, 255, "the branch distance in words") & 0x1ff;
}

/** The bits P, U, W and I and the offset, from `+#2, post, !`. */
export function indexing(s: Statement): number {
  const sign = s.accept("-") ? "-" : s.accept("+") ? "+" : undefined;
  const offsetRegister = s.tryName(registers);
  const offset = offsetRegister ?? s.value(sign === undefined ? -7 : 0, 7, "the offset");
  const adds = sign !== "-" && offset >= 0;
  const post = s.name({ pre: 0, post: 1 }, "pre or post");
  const writesBack = s.accept("!");
  const isConstant = offsetRegister === undefined;
  return (
    (post << 13) | (Number(adds) << 12) | (Number(writesBack) << 11) | (Number(isConstant) << 3) | Math.abs(offset)
  );
}

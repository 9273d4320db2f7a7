import type { Mnemonic } from "./encoding.ts";

type Table<Result> = { readonly [M in Mnemonic]?: (a: number, b: number) => Result };

const unsigned = (value: number): number => value >>> 0;
const highWord = (a: number, b: number): number => Number(BigInt.asIntN(32, (BigInt(a) * BigInt(b)) >> 32n));

const add = (a: number, b: number): number => a + b;
const slt = (a: number, b: number): number => Number(a < b);
const sltu = (a: number, b: number): number => Number(unsigned(a) < unsigned(b));
const xor = (a: number, b: number): number => a ^ b;
const or = (a: number, b: number): number => a | b;
const and = (a: number, b: number): number => a & b;
// JavaScript, like RISC-V, takes the low five bits of a shift count.
const sll = (a: number, b: number): number => a << b;
const srl = (a: number, b: number): number => a >>> b;
const sra = (a: number, b: number): number => a >> b;

/** Operands are signed 32-bit numbers; only the low 32 bits of a result count. */
// prettier-ignore
export const integerOperations: Table<number> = {
  add, slt, sltu, xor, or, and, sll, srl, sra, sub: (a, b) => a - b,
  addi: add, slti: slt, sltiu: sltu, xori: xor, ori: or, andi: and, slli: sll, srli: srl, srai: sra,
};

export const multiplications: Table<number> = {
  mul: (a, b) => Math.imul(a, b),
  mulh: (a, b) => highWord(a, b),
  mulhsu: (a, b) => highWord(a, unsigned(b)),
  mulhu: (a, b) => highWord(unsigned(a), unsigned(b)),
};

export const divisions: Table<number> = {
  div: (a, b) => (b === 0 ? -1 : Math.trunc(a / b)),
  divu: (a, b) => (b === 0 ? -1 : Math.trunc(unsigned(a) / unsigned(b))),
  rem: (a, b) => (b === 0 ? a : a % b),
  remu: (a, b) => (b === 0 ? a : unsigned(a) % unsigned(b)),
};

export const branchConditions: Table<boolean> = {
  beq: (a, b) => a === b,
  bne: (a, b) => a !== b,
  blt: (a, b) => a < b,
  bge: (a, b) => a >= b,
  bltu: (a, b) => unsigned(a) < unsigned(b),
  bgeu: (a, b) => unsigned(a) >= unsigned(b),
};

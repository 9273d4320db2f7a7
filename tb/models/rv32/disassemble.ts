import { decodeInstruction, encodings, type Syntax } from "./encoding.ts";
import { csrNames, registerNames } from "./names.ts";

const hex = (value: number): string => `0x${(value >>> 0).toString(16)}`;
const accesses = (set: number): string =>
  ["i", "o", "r", "w"].filter((_, place) => (set & (8 >> place)) !== 0).join("") || "0";

/** One RV32 instruction as text, without pseudo-instructions. `nameOf` gives a symbol for the target of a jump or a branch. */
export function disassembleRv32(word: number, pc: number, nameOf?: (address: number) => string | undefined): string {
  const instruction = decodeInstruction(word);
  if (instruction === undefined) return `.word ${hex(word)}`;
  const { mnemonic, imm } = instruction;
  const [rd, rs1, rs2] = [instruction.rd, instruction.rs1, instruction.rs2].map((index) => registerNames[index]);
  const csr = csrNames.get(instruction.csr) ?? hex(instruction.csr);
  const target = (): string => nameOf?.((pc + imm) >>> 0) ?? hex(pc + imm);
  const operands: Record<Syntax, () => (string | number)[]> = {
    register: () => [rd, rs1, rs2],
    immediate: () => [rd, rs1, imm],
    shift: () => [rd, rs1, imm],
    load: () => [rd, `${imm}(${rs1})`],
    store: () => [rs2, `${imm}(${rs1})`],
    branch: () => [rs1, rs2, target()],
    upper: () => [rd, hex(imm >>> 12)],
    jump: () => [rd, target()],
    csr: () => [rd, csr, rs1],
    csrImmediate: () => [rd, csr, imm],
    fence: () => [accesses(imm >> 4), accesses(imm)],
    bare: () => [],
  };
  return `${mnemonic} ${operands[encodings[mnemonic].syntax]().join(", ")}`.trimEnd();
}

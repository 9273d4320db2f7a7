/** How the operands of an instruction are written in assembly, which also fixes where their bits lie. */
export type Syntax =
  | "register"
  | "immediate"
  | "shift"
  | "load"
  | "store"
  | "branch"
  | "upper"
  | "jump"
  | "csr"
  | "csrImmediate"
  | "fence"
  | "bare";

interface Encoding {
  readonly syntax: Syntax;
  /** The bits that name the instruction, and their values. */
  readonly mask: number;
  readonly match: number;
}

const byOpcode = (syntax: Syntax, opcode: number): Encoding => ({ syntax, mask: 0x7f, match: opcode });
const byFunct3 = (syntax: Syntax, opcode: number, funct3: number): Encoding => ({
  syntax,
  mask: 0x707f,
  match: (funct3 << 12) | opcode,
});
const byFunct7 = (syntax: Syntax, opcode: number, funct3: number, funct7: number): Encoding => ({
  syntax,
  mask: 0xfe00_707f,
  match: (funct7 << 25) | (funct3 << 12) | opcode,
});
const exactly = (word: number): Encoding => ({ syntax: "bare", mask: 0xffff_ffff, match: word });

const [LOAD, MISC_MEM, OP_IMM, AUIPC, STORE, OP] = [0x03, 0x0f, 0x13, 0x17, 0x23, 0x33];
const [LUI, BRANCH, JALR, JAL, SYSTEM] = [0x37, 0x63, 0x67, 0x6f, 0x73];

/** RV32I, M, Zicsr and Zifencei, with MRET and WFI. */
export const encodings = {
  lui: byOpcode("upper", LUI),
  auipc: byOpcode("upper", AUIPC),
  jal: byOpcode("jump", JAL),
  jalr: byFunct3("load", JALR, 0),
  beq: byFunct3("branch", BRANCH, 0),
  bne: byFunct3("branch", BRANCH, 1),
  blt: byFunct3("branch", BRANCH, 4),
  bge: byFunct3("branch", BRANCH, 5),
  bltu: byFunct3("branch", BRANCH, 6),
  bgeu: byFunct3("branch", BRANCH, 7),
  lb: byFunct3("load", LOAD, 0),
  lh: byFunct3("load", LOAD, 1),
  lw: byFunct3("load", LOAD, 2),
  lbu: byFunct3("load", LOAD, 4),
  lhu: byFunct3("load", LOAD, 5),
  sb: byFunct3("store", STORE, 0),
  sh: byFunct3("store", STORE, 1),
  sw: byFunct3("store", STORE, 2),
  addi: byFunct3("immediate", OP_IMM, 0),
  slti: byFunct3("immediate", OP_IMM, 2),
  sltiu: byFunct3("immediate", OP_IMM, 3),
  xori: byFunct3("immediate", OP_IMM, 4),
  ori: byFunct3("immediate", OP_IMM, 6),
  andi: byFunct3("immediate", OP_IMM, 7),
  slli: byFunct7("shift", OP_IMM, 1, 0),
  srli: byFunct7("shift", OP_IMM, 5, 0),
  srai: byFunct7("shift", OP_IMM, 5, 0x20),
  add: byFunct7("register", OP, 0, 0),
  sub: byFunct7("register", OP, 0, 0x20),
  sll: byFunct7("register", OP, 1, 0),
  slt: byFunct7("register", OP, 2, 0),
  sltu: byFunct7("register", OP, 3, 0),
  xor: byFunct7("register", OP, 4, 0),
  srl: byFunct7("register", OP, 5, 0),
  sra: byFunct7("register", OP, 5, 0x20),
  or: byFunct7("register", OP, 6, 0),
  and: byFunct7("register", OP, 7, 0),
  mul: byFunct7("register", OP, 0, 1),
  mulh: byFunct7("register", OP, 1, 1),
  mulhsu: byFunct7("register", OP, 2, 1),
  mulhu: byFunct7("register", OP, 3, 1),
  div: byFunct7("register", OP, 4, 1),
  divu: byFunct7("register", OP, 5, 1),
  rem: byFunct7("register", OP, 6, 1),
  remu: byFunct7("register", OP, 7, 1),
  fence: byFunct3("fence", MISC_MEM, 0),
  "fence.i": byFunct3("bare", MISC_MEM, 1),
  ecall: exactly(0x0000_0073),
  ebreak: exactly(0x0010_0073),
  mret: exactly(0x3020_0073),
  wfi: exactly(0x1050_0073),
  csrrw: byFunct3("csr", SYSTEM, 1),
  csrrs: byFunct3("csr", SYSTEM, 2),
  csrrc: byFunct3("csr", SYSTEM, 3),
  csrrwi: byFunct3("csrImmediate", SYSTEM, 5),
  csrrsi: byFunct3("csrImmediate", SYSTEM, 6),
  csrrci: byFunct3("csrImmediate", SYSTEM, 7),
};

export type Mnemonic = keyof typeof encodings;

/** An operand that the instruction lacks is 0. `imm` is signed; for LUI and AUIPC it is already shifted. */
export interface Operands {
  readonly rd: number;
  readonly rs1: number;
  readonly rs2: number;
  readonly imm: number;
  readonly csr: number;
}

export interface Instruction extends Operands {
  readonly mnemonic: Mnemonic;
}

/** A run of an operand's bits: where it starts in the word, where it starts in the operand, and its length. */
type Run = readonly [inWord: number, inOperand: number, length: number];

const rd: Run[] = [[7, 0, 5]];
const rs1: Run[] = [[15, 0, 5]];
const rs2: Run[] = [[20, 0, 5]];
const top12: Run[] = [[20, 0, 12]];

// prettier-ignore
const layouts: Record<Syntax, { readonly [Name in keyof Operands]?: readonly Run[] }> = {
  register: { rd, rs1, rs2 },
  immediate: { rd, rs1, imm: top12 },
  shift: { rd, rs1, imm: rs2 },
  load: { rd, rs1, imm: top12 },
  store: { rs1, rs2, imm: [[7, 0, 5], [25, 5, 7]] },
  branch: { rs1, rs2, imm: [[8, 1, 4], [25, 5, 6], [7, 11, 1], [31, 12, 1]] },
  upper: { rd, imm: [[12, 12, 20]] },
  jump: { rd, imm: [[21, 1, 10], [20, 11, 1], [12, 12, 8], [31, 20, 1]] },
  csr: { rd, rs1, csr: top12 },
  csrImmediate: { rd, imm: rs1, csr: top12 },
  fence: { imm: [[20, 0, 8]] },
  bare: {},
};

const isMnemonic = (name: string): name is Mnemonic => name in encodings;
export const mnemonics: readonly Mnemonic[] = Object.keys(encodings).filter(isMnemonic);

const field = (value: number, from: number, length: number): number => (value >>> from) & ((1 << length) - 1);

/** Undefined if the word is no instruction. */
export function decodeInstruction(word: number): Instruction | undefined {
  const mnemonic = mnemonics.find((name) => (word & encodings[name].mask) === encodings[name].match);
  if (mnemonic === undefined) return undefined;
  const layout = layouts[encodings[mnemonic].syntax];
  const operand = (name: keyof Operands): number => {
    let value = 0;
    for (const [inWord, inOperand, length] of layout[name] ?? []) {
      // An immediate that reaches bit 31 of the word takes its sign from there.
      const signed = name === "imm" && inWord + length === 32;
      value |= (signed ? word >> inWord : field(word, inWord, length)) << inOperand;
    }
    return value;
  };
  const [imm, csr] = [operand("imm"), operand("csr")];
  return { mnemonic, rd: operand("rd"), rs1: operand("rs1"), rs2: operand("rs2"), imm, csr };
}

/** Operands that the instruction lacks, and bits that it has no room for, are left out. */
export function encodeInstruction(mnemonic: Mnemonic, operands: Partial<Operands> = {}): number {
  const { syntax, match } = encodings[mnemonic];
  let word = match;
  for (const name of ["rd", "rs1", "rs2", "imm", "csr"] as const) {
    for (const [inWord, inOperand, length] of layouts[syntax][name] ?? [])
      word |= field(operands[name] ?? 0, inOperand, length) << inWord;
  }
  return word >>> 0;
}

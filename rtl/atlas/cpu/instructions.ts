import { enumeration, struct, type FieldValues } from "../../../sim/index.ts";

/** What EX does. */
export const Operation = enumeration("operation", [
  "add",
  "compareExtended",
  "and",
  "or",
  "xor",
  "nand",
  "clearMask",
  "copy",
  "shift",
  "multiply",
  "move",
  "loadLow",
  "loadHigh",
  "clearBit",
  "setBit",
  "loadBit",
  "storeBit",
  "readPc",
  "readMsr",
  "writeMsr",
  "branch",
  "branchRegister",
  "jump",
  "index",
  "load",
  "store",
  "coprocessor",
  "sleep",
  "syscall",
  "undefined",
  "idle",
]);

/** What the first port of the register file reads. `rd` is for the instructions that keep half of their target. */
const PortA = enumeration("port_a", ["none", "ra", "rd", "userRa"]);

/** What the second reads. The data of a store is not needed before MA, so it never waits for a load. */
const PortB = enumeration("port_b", ["none", "rb", "constant", "dataRb", "dataRd"]);

/** Where the result goes. `base` is Ra, unless the first half of the instruction has loaded that register. */
const Target = enumeration("target", ["none", "rd", "ra", "base", "link", "userRd"]);

/** What the table says of one cycle of an instruction. */
export const Control = struct({
  operation: Operation,
  a: PortA,
  b: PortB,
  target: Target,
  /** For `add`: it subtracts; it takes the carry flag in; it starts from 0. */
  subtract: 1,
  withCarry: 1,
  negate: 1,
  /** Bit 3 is the S bit. */
  hasFlagBit: 1,
  privileged: 1,
});

type Row = FieldValues<typeof Control>;

export const idle: Row = {
  operation: "idle",
  a: "none",
  b: "none",
  target: "none",
  subtract: 0,
  withCarry: 0,
  negate: 0,
  hasFlagBit: 0,
  privileged: 0,
};

/** The stall test looks at both fields of some instructions that use neither, so these read them too. */
const both: Row = { a: "ra", b: "rb" };
const test: Row = { ...both, hasFlagBit: 1 };
const alu: Row = { ...test, target: "rd" };
const sum: Row = { ...alu, operation: "add" };
const unary: Row = { a: "ra", target: "rd" };
const jump: Row = { operation: "jump", a: "ra" };
const storeData: Row = { operation: "store", a: "ra", b: "dataRd" };

/** The instructions that pass OF and EX twice. */
export const twoCycleWords = [
  "01 ??10 ??? ??? ? ???", // LDR with !
  "01 1?0? ??? ??? ? ???", // SWP
  "01 ???1 ??? ??? 0 ???", // STR with a register offset
  "00 0111 ??? ??? 0 ???", // STSR, STAF
].map((pattern) => pattern.replaceAll(" ", "_"));

const rows = (table: readonly (readonly [string, Row])[]): (readonly [string, Row])[] =>
  table.map(([pattern, row]) => [pattern.replaceAll(" ", "_"), row]);

/** Class 00. The key is "Ra and Rb are one register", then bits 13:0. */
export const dataProcessing = rows([
  ["? 0000 ??? ??? ? ???", { ...sum, b: "constant" }], // INC
  ["? 0001 ??? ??? ? ???", { ...sum, b: "constant", subtract: 1 }], // DEC
  ["? 0010 ??? ??? ? ???", sum], // ADD
  ["? 0011 ??? ??? ? ???", { ...sum, withCarry: 1 }], // ADC
  ["0 0100 ??? ??? ? ???", { ...sum, subtract: 1 }], // SUB
  ["1 0100 ??? ??? ? ???", { ...sum, subtract: 1, negate: 1 }], // NEG
  ["0 0101 ??? ??? ? ???", { ...sum, subtract: 1, withCarry: 1 }], // SBC
  ["1 0101 ??? ??? ? ???", { ...sum, subtract: 1, withCarry: 1, negate: 1 }], // NEC
  ["? 0110 ??? ??? 1 ???", { ...test, operation: "add", subtract: 1 }], // CMP
  ["? 0110 ??? 11? 0 ???", { ...both, operation: "readMsr", target: "rd" }], // LDSR usr_flags
  ["? 0110 ??? ??? 0 ???", { ...both, operation: "readMsr", target: "rd", privileged: 1 }], // LDSR
  ["? 0111 ??? ??? 1 ???", { ...test, operation: "compareExtended", subtract: 1, withCarry: 1 }], // CPX
  ["? 0111 ??? 110 0 ???", { operation: "writeMsr", b: "rb" }], // STSR usr_flags
  ["? 0111 ??? 111 0 ???", { operation: "writeMsr" }], // STAF usr_flags
  ["? 0111 ??? ??0 0 ???", { operation: "writeMsr", b: "rb", privileged: 1 }], // STSR
  ["? 0111 ??? ??1 0 ???", { operation: "writeMsr", privileged: 1 }], // STAF
  ["0 1000 ??? ??? ? ???", { ...alu, operation: "and" }], // AND
  ["1 1000 ??? ??? ? ???", { ...alu, operation: "copy", target: "userRd", privileged: 1 }], // STUB
  ["0 1001 ??? ??? ? ???", { ...alu, operation: "or" }], // ORR
  ["1 1001 ??? ??? ? ???", { ...alu, operation: "copy", a: "userRa", b: "none", privileged: 1 }], // LDUB
  ["? 1010 ??? ??? ? ???", { ...alu, operation: "xor" }], // EOR
  ["? 1011 ??? ??? ? ???", { ...alu, operation: "nand" }], // NAND
  ["? 1100 ??? ??? ? ???", { ...alu, operation: "clearMask" }], // BIC
  ["? 1101 ??? ??? 1 ???", { ...test, operation: "and" }], // TEQ
  ["? 1101 ??0 ??? 0 000", jump], // STPC
  ["? 1101 ??0 ??? 0 100", { ...jump, target: "link" }], // STPCL
  ["? 1101 ??? ??? 0 0??", { ...jump, privileged: 1 }], // STPC with X, I or U
  ["? 1101 ??? ??? 0 1??", { ...jump, target: "link", privileged: 1 }],
  ["? 1110 ??? ??? 1 ???", { ...test, operation: "xor" }], // TST
  ["? 1110 ??? ??? 0 ???", { operation: "readPc", target: "rd" }], // LDPC
  ["? 1111 ??? ??? ? ???", { ...alu, operation: "shift", b: "none" }], // SFT
]);

/** Class 01. The key is P, W, L and I. */
export const memoryAccess = rows([
  ["10??", { operation: "load", a: "ra", target: "rd" }], // SWP
  ["0101", { operation: "index", a: "ra", b: "constant", target: "ra" }], // LDR pre !
  ["0100", { operation: "index", ...both, target: "ra" }],
  ["??01", { operation: "load", a: "ra", b: "constant", target: "rd" }], // LDR pre, LDR post !
  ["??00", { operation: "load", ...both, target: "rd" }],
  ["?011", storeData], // STR with a constant offset
  ["?111", { ...storeData, target: "ra" }],
  ["??10", { operation: "index", ...both }], // STR with a register offset
]);

/** The second cycles of class 01, by P, W and L. That of STSR and STAF is idle. */
export const secondCycle = rows([
  ["10?", { ...storeData, b: "dataRb" }], // SWP
  ["010", { operation: "load", target: "rd" }], // LDR pre !
  ["110", { operation: "index", target: "base" }], // LDR post !
  ["001", storeData], // STR with a register offset
  ["?11", { ...storeData, target: "ra" }],
]);

/** Classes 10 and 11. The key is bits 14:0. */
export const otherClasses = rows([
  ["0 ???? 0 ?????????", { operation: "branch" }], // B
  ["0 ???? 1 ?????????", { operation: "branch", target: "link" }], // BL
  ["1 000? ??? ??? ????", { operation: "loadLow", a: "rd", target: "rd" }], // LDIL
  ["1 001? ??? ??? ????", { operation: "loadHigh", a: "rd", target: "rd" }], // LDIH
  ["1 0100 ??? ??? ????", { ...unary, operation: "clearBit" }], // CBR
  ["1 0101 ??? ??? ????", { ...unary, operation: "setBit" }], // SBR
  ["1 0110 ??? ??? ????", { ...unary, operation: "loadBit" }], // LDB
  ["1 0111 0?? ??? ????", { operation: "storeBit", a: "ra" }], // STB, SPR
  ["1 0111 1?? ??? ????", { operation: "storeBit", ...both }], // STBR
  ["1 101? ??? ??? 0???", { operation: "coprocessor", ...both, target: "rd" }], // MRC
  ["1 10?? ??? ??? ????", { operation: "coprocessor", ...both }], // MCR, CDP
  ["1 1100 ??? ??? 0???", { operation: "multiply", ...both, target: "rd" }], // MUL
  ["1 1100 ??? ??? 1???", { operation: "undefined", ...both }],
  ["1 1101 0?? ??? ????", { operation: "sleep", privileged: 1 }], // SLEEP
  ["1 1101 1?0 ??? ????", { operation: "branchRegister", b: "rb" }], // RBA, RBR
  ["1 1101 1?1 ??? ????", { operation: "branchRegister", b: "rb", target: "link" }], // RBAL, RBRL
  ["1 1110 ??? ??? ????", { operation: "move", ...both, target: "rd" }], // MV
  ["1 1111 ??? ??? ????", { operation: "syscall", ...both }], // SYSCALL
]);

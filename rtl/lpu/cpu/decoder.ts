import { comb, decode, defineModule, input, output, when, type FieldValues, type Pattern } from "../../../sim/index.ts";
import { Control } from "./control.ts";

type Row = FieldValues<typeof Control>;

const pushes: Row = { target: "above", stack: "push" };
const unary: Row = { target: "top" };
const binary: Row = { source: "under", target: "under", stack: "pop" };
const branches: Row = { source: "under", stack: "popTwo" };
const calls: Row = { operation: "link", target: "top" };

/** The ZPU instructions that the LPU drops lend their codes to PAGE0 to PAGE7. */
const pageCodes = [0x0f, 0x22, 0x23, 0x29, 0x33, 0x34, 0x35, 0x36];

/** NOP, and every code that has no row. */
const nothing = {
  source: "none",
  operation: "top",
  target: "none",
  stack: "stay",
  jump: "none",
  selectsPage: 0,
  page: 0,
} as const;

const rows: [Pattern, Row][] = [
  ["011?_????", { ...pushes, source: "slot", operation: "second" }], // LOADSP
  ["010?_????", { target: "slot", stack: "pop" }], // STORESP
  ["0001_????", { ...unary, source: "slot", operation: "add" }], // ADDSP
  [0x02, { ...pushes, operation: "sp" }], // PUSHSP
  [0x04, { stack: "pop", jump: "absolute" }], // POPPC
  [0x05, { ...binary, operation: "add" }],
  [0x06, { ...binary, operation: "and" }],
  [0x07, { ...binary, operation: "or" }],
  [0x08, { ...unary, source: "pointed", operation: "second" }], // LOAD
  [0x09, { ...unary, operation: "not" }],
  [0x0a, { ...unary, operation: "flip" }],
  [0x0c, { source: "under", operation: "second", target: "pointed", stack: "popTwo" }], // STORE
  [0x0d, { stack: "load" }], // POPSP
  [0x24, { ...binary, operation: "less" }],
  [0x25, { ...binary, operation: "lessOrEqual" }],
  [0x26, { ...binary, operation: "below" }],
  [0x27, { ...binary, operation: "belowOrEqual" }],
  [0x2a, { ...binary, operation: "shiftRight" }],
  [0x2b, { ...binary, operation: "shiftLeft" }],
  [0x2c, { ...binary, operation: "shiftRightSigned" }],
  [0x2d, { ...calls, jump: "absolute" }], // CALL
  [0x2e, { ...binary, operation: "equal" }],
  [0x2f, { ...binary, operation: "notEqual" }],
  [0x30, { ...unary, operation: "neg" }],
  [0x31, { ...binary, operation: "sub" }],
  [0x32, { ...binary, operation: "xor" }],
  [0x37, { ...branches, jump: "ifZero" }], // EQBRANCH
  [0x38, { ...branches, jump: "ifNotZero" }], // NEQBRANCH
  [0x39, { stack: "pop", jump: "relative" }], // POPPCREL
  [0x3b, { ...pushes, operation: "pc" }], // PUSHPC
  [0x3d, { ...unary, operation: "spPlusTop" }], // PUSHSPADD
  [0x3f, { ...calls, jump: "relative" }], // CALLPCREL
  ...pageCodes.map((opcode, page): [Pattern, Row] => [opcode, { selectsPage: 1, page }]),
];

const ports = { opcode: input(8), afterImmediate: input(1), control: output(Control) };

/** IM, which is any code with its top bit set, pushes a constant or extends the one before it. */
export const decoder = defineModule("lpu_decoder", ports, (io) => {
  comb(() => {
    when(io.opcode.msb(), () =>
      decode(io.afterImmediate, io.control, nothing, [
        [0, { ...pushes, operation: "immediate" }],
        [1, { ...unary, operation: "chain" }],
      ]),
    ).otherwise(() => decode(io.opcode, io.control, nothing, rows));
  });
});

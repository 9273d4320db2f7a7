import type { Statement } from "../../software/assembler/statement.ts";
import { chainNames, conditionNames, numbered, operationNames } from "./names.ts";
import { branchOffset, constant, coprocessorRegister, indexing, register, shift } from "./operands.ts";

/** Reads a statement's operands, and gives its word. */
type Form = (s: Statement) => number;

const forms = new Map<string, Form>();
const define = (name: string, form: Form): void => void forms.set(name, form);

const fields = (d: number, a: number, b: number): number => (d << 7) | (a << 4) | b;
const opcode = (name: string): number => operationNames.indexOf(name) << 10;
const twice = (d: number, a: number): number => fields(d, a, a);

/** Defines `name`, and `name` with an S that sets the flags. */
function withFlags(name: string, operation: string, operands: Form): void {
  define(name, (s) => opcode(operation) | operands(s));
  define(`${name}s`, (s) => opcode(operation) | operands(s) | 8);
}

for (const name of ["add", "adc", "sub", "sbc", "and", "orr", "eor", "nand", "bic"])
  withFlags(name, name, (s) => fields(register(s), register(s), register(s)));
for (const name of ["inc", "dec"]) withFlags(name, name, (s) => fields(register(s), register(s), constant(s, 3)));
for (const [name, operation] of Object.entries({ neg: "sub", nec: "sbc", stub: "and", ldub: "orr" }))
  withFlags(name, operation, (s) => twice(register(s), register(s)));
withFlags("sft", "sft", (s) => fields(register(s), register(s), shift(s)));
withFlags("mov", "inc", (s) => fields(register(s), register(s), 0));
withFlags("clr", "eor", (s) => register(s) * fields(1, 1, 1));
withFlags("com", "nand", (s) => {
  const d = register(s);
  return twice(d, s.hasMore ? register(s) : d);
});
define("nop", () => 0);

const comparison = (name: string, s: Statement): number => opcode(name) | fields(0, register(s), register(s)) | 8;
const chain: Form = (s) => (s.hasMore ? s.name(numbered(chainNames), chainNames.join(" or ")) << 8 : 0);
for (const name of ["cmp", "teq", "tst"]) define(name, (s) => comparison(name, s));
define("cpx", (s) => comparison("cpx", s) | chain(s));

const flagSets = { sys_flags: 2, usr_flags: 3 };
const view: Form = (s) =>
  s.hasMore ? s.name({ alu_flags: 1, ...flagSets }, "alu_flags, sys_flags or usr_flags") << 5 : 0;
define("ldsr", (s) => opcode("cmp") | (register(s) << 7) | view(s));
define("stsr", (s) => opcode("cpx") | register(s) | view(s));
define("staf", (s) => {
  const flags = constant(s, 5, "the flag value");
  return opcode("cpx") | fields(flags >> 3, 1, flags & 7) | (s.name(flagSets, "sys_flags or usr_flags") << 5);
});

define("ldpc", (s) => opcode("tst") | (register(s) * fields(1, 1, 0)));
for (const name of ["stpc", "ret", "gt"])
  for (const [mode, modeBits] of Object.entries({ "": 0, x: 0x80, u: 1 }))
    for (const [rest, restBits] of Object.entries({ "": 0, i: 2, l: 4, il: 6 }))
      define(name + mode + rest, (s) => opcode("teq") | modeBits | restBits | (register(s) << 4));

define("ldr", (s) => 0x4000 | fields(register(s), register(s), 0) | indexing(s));
define("str", (s) => 0x4400 | fields(register(s), register(s), 0) | indexing(s));
define("swp", (s) => 0x6000 | fields(register(s), register(s), register(s)));
// The stack pointer is r6. A + after the mnemonic is for a stack that grows upwards.
define("push", (s) => (s.accept("+") ? 0x7c6a : 0x6c6a) | (register(s) << 7));
define("pop", (s) => (s.accept("+") ? 0x486a : 0x586a) | (register(s) << 7));
define("peek", (s) => 0x5068 | (register(s) << 7));

const conditions = { ...numbered(conditionNames), "": 15, vs: 6, vc: 7 };
for (const [suffix, code] of Object.entries(conditions)) {
  define(`mv${suffix}`, (s) => 0xf800 | (code << 3) | fields(register(s), 0, register(s)));
  for (const [link, letter] of ["", "l"].entries()) {
    define(`b${letter}${suffix}`, (s) => 0x8000 | (code << 10) | (link << 9) | branchOffset(s));
    define(`rbr${letter}${suffix}`, (s) => 0xf600 | (link << 7) | (code << 3) | register(s));
    define(`rba${letter}${suffix}`, (s) => 0xf700 | (link << 7) | (code << 3) | register(s));
  }
}
define("ball", (s) => 0xbe00 | branchOffset(s));

for (const [name, word] of Object.entries({ ldil: 0xc000, ldih: 0xc800 }))
  define(name, (s) => {
    const [d, byte] = [register(s), constant(s, 8)];
    return word | (d << 7) | ((byte & 0x80) << 3) | (byte & 0x7f);
  });

const bitNumber: Form = (s) => constant(s, 4, "the bit number");
for (const [name, word] of Object.entries({ cbr: 0xd000, sbr: 0xd400, ldb: 0xd800 }))
  define(name, (s) => word | fields(register(s), register(s), bitNumber(s)));
for (const [invert, letter] of ["", "i"].entries()) {
  define(`stb${letter}`, (s) => 0xdc00 | fields(invert, register(s), bitNumber(s)));
  define(`spr${letter}`, (s) => 0xdd00 | fields(invert, register(s), 0));
  define(`stbr${letter}`, (s) => 0xde00 | fields(invert, register(s), register(s)));
}

const toCoprocessor =
  (word: number, first: Form, second: Form): Form =>
  (s) =>
    word | (constant(s, 1, "the coprocessor") << 10) | fields(first(s), second(s), constant(s, 3, "the command"));
define("cdp", toCoprocessor(0xe000, coprocessorRegister, coprocessorRegister));
define("mrc", toCoprocessor(0xe800, register, coprocessorRegister));
define("mcr", toCoprocessor(0xe808, coprocessorRegister, register));

define("mul", (s) => 0xf000 | fields(register(s), register(s), register(s)));
define("sleep", (s) => 0xf400 | (s.hasMore ? constant(s, 9, "the tag") : 0));
define("syscall", (s) => 0xfc00 | (s.hasMore ? constant(s, 10, "the tag") : 0));

/** Every mnemonic, pseudo-instructions included. */
export const instructions: ReadonlyMap<string, Form> = forms;

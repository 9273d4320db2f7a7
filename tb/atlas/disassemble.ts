import type { Disassembler } from "../harness/events.ts";
import { hex } from "../software/images/image.ts";
import { chainNames, conditionNames, operationNames, shiftNames, viewNames } from "./assembler/names.ts";

const line = (mnemonic: string, ...operands: string[]): string =>
  `${mnemonic} ${operands.filter((operand) => operand !== "").join(", ")}`.trimEnd();
const bits = (word: number, high: number, low = high): number => (word >> low) & (2 ** (high - low + 1) - 1);
const letter = (word: number, bit: number, text: string): string => (bits(word, bit) === 1 ? text : "");
const registersOf = (word: number, prefix = "r"): string[] => [7, 4, 0].map((at) => prefix + bits(word, at + 2, at));
const suffixOf = (condition: number): string => (condition === 15 ? "" : conditionNames[condition]);
const data = (word: number): string => `.dw #0x${hex(word, 4)}`;

/** The meanings of CMP, CPX, TEQ and TST without S. */
function statusOrPc(name: string, word: number): string {
  const [d, a, b] = registersOf(word);
  const view = viewNames[bits(word, 6, 5)];
  if (name === "cmp") return line("ldsr", d, view);
  if (name === "tst") return line("ldpc", d);
  if (name === "teq")
    return line(`gt${letter(word, 0, "u") || letter(word, 7, "x")}${letter(word, 1, "i")}${letter(word, 2, "l")}`, a);
  if (bits(word, 4) === 0) return line("stsr", b, view);
  return bits(word, 6) === 0 ? data(word) : line("staf", `#${bits(word, 8, 7) * 8 + bits(word, 2, 0)}`, view);
}

const withOneSource = new Map(Object.entries({ sub: "neg", sbc: "nec", and: "stub", orr: "ldub", nand: "com" }));

function dataProcessing(word: number): string {
  const name = operationNames[bits(word, 13, 10)];
  const [d, a, b] = registersOf(word);
  const [s, constant] = [letter(word, 3, "s"), bits(word, 2, 0)];
  if (word === 0) return "nop";
  if (["cmp", "cpx", "teq", "tst"].includes(name))
    return s === "" ? statusOrPc(name, word) : line(name, a, b, name === "cpx" ? chainNames[bits(word, 9, 8)] : "");
  if (name === "inc" && constant === 0) return line(`mov${s}`, d, a);
  if (name === "inc" || name === "dec") return line(name + s, d, a, `#${constant}`);
  if (name === "sft") return line(name + s, d, a, `#${shiftNames[constant]}`);
  if (name === "eor" && d === a && a === b) return line(`clr${s}`, d);
  const alias = a === b ? withOneSource.get(name) : undefined;
  return alias === undefined ? line(name + s, d, a, b) : line(alias + s, d, a);
}

function memoryAccess(word: number): string {
  const [d, a, b] = registersOf(word);
  if (bits(word, 13) === 1 && bits(word, 11) === 0) return line("swp", d, a, b);
  const offset = (letter(word, 12, "+") || "-") + (letter(word, 3, `#${bits(word, 2, 0)}`) || b);
  return line(letter(word, 10, "str") || "ldr", d, a, offset, letter(word, 13, "post") || "pre", letter(word, 11, "!"));
}

function bitOperation(word: number): string {
  const [d, a, b] = registersOf(word);
  const [bit, invert] = [`#${bits(word, 3, 0)}`, letter(word, 7, "i")];
  if (bits(word, 11, 10) < 3) return line(["cbr", "sbr", "ldb"][bits(word, 11, 10)], d, a, bit);
  if (bits(word, 8) === 1) return line(`spr${invert}`, a);
  return bits(word, 9) === 1 ? line(`stbr${invert}`, a, b) : line(`stb${invert}`, a, bit);
}

function coprocessor(word: number): string {
  const [[d, a], [cd, ca]] = [registersOf(word), registersOf(word, "c")];
  const [mnemonic, ...operands] =
    bits(word, 11) === 0 ? ["cdp", cd, ca] : bits(word, 3) === 0 ? ["mrc", d, ca] : ["mcr", cd, a];
  return line(mnemonic, `#${bits(word, 10)}`, ...operands, `#${bits(word, 2, 0)}`);
}

function special(word: number): string {
  const [d, a, b] = registersOf(word);
  const [kind, suffix] = [bits(word, 11, 10), suffixOf(bits(word, 6, 3))];
  if (kind === 0) return bits(word, 3) === 0 ? line("mul", d, a, b) : data(word);
  if (kind === 2) return line(`mv${suffix}`, d, b);
  if (kind === 3) return line("syscall", `#${bits(word, 9, 0)}`);
  if (bits(word, 9) === 0) return line("sleep", `#${bits(word, 8, 0)}`);
  return line(`rb${letter(word, 8, "a") || "r"}${letter(word, 7, "l")}${suffix.replace(/^o/, "v")}`, b);
}

/** One Atlas instruction, as the assembler takes it. */
export const disassembleAtlas: Disassembler = (word, pc, nameOf) => {
  const top = bits(word, 15, 12);
  if (top < 4) return dataProcessing(word);
  if (top < 8) return memoryAccess(word);
  if (top < 12) {
    const offset = (word << 23) >> 23;
    const target = nameOf((pc + 2 * offset) & 0xffff) ?? `#${offset < 0 ? "" : "+"}${offset}`;
    return line(`b${letter(word, 9, "l")}${suffixOf(bits(word, 13, 10))}`, target);
  }
  if (top > 12) return [bitOperation, coprocessor, special][top - 13](word);
  const byte = bits(word, 10) * 128 + bits(word, 6, 0);
  return line(letter(word, 11, "ldih") || "ldil", registersOf(word)[0], `#0x${hex(byte, 2)}`);
};

import { coreOpcodes, optionalOpcodes } from "../models/zpu/opcodes.ts";
import type { Encoder, InstructionSet } from "../software/assembler/instruction-set.ts";
import type { Statement } from "../software/assembler/statement.ts";

const { nop, poppc } = coreOpcodes;
const longestChain = 5;

const chain = (value: number, length: number): number[] =>
  Array.from({ length }, (_, at) => 0x80 | ((value >> (7 * (length - 1 - at))) & 0x7f));

/** The shortest IM chain of at least `least` bytes. The value may depend on the length, as a distance does. */
function shortest(least: number, valueFor: (length: number) => number): number[] {
  for (let length = Math.min(Math.max(least, 1), longestChain); ; length++) {
    const [value, limit] = [valueFor(length) | 0, 2 ** (7 * length - 1)];
    if (value >= -limit && value < limit) return chain(value, length);
  }
}

const followsIm = ({ previous }: Statement): boolean => ["im", "push", "impcrel"].includes(previous ?? "");
const constant = (statement: Statement): number => statement.value(-(2 ** 31), 2 ** 32 - 1);
const address = (statement: Statement): number => statement.value(0, 0xffff, "the address");

/** Pushes a value, apart from any IM before it, and goes on with `tail`. The function is given the end of the chain. */
function pushing(
  statement: Statement,
  valueFor: (start: number, end: number) => number,
  tail: number[] = [],
): number[] {
  const gap = followsIm(statement) ? [nop] : [];
  const start = statement.address + gap.length;
  const least = statement.leastBytes - gap.length - tail.length;
  return [...gap, ...shortest(least, (length) => valueFor(start, start + length)), ...tail];
}

function pushOperand(statement: Statement, tail: number[] = [], read = constant): number[] {
  const value = read(statement);
  return pushing(statement, () => value, tail);
}

function pushDistance(statement: Statement, tail: number[] = []): number[] {
  const target = address(statement);
  return pushing(statement, (_, end) => target - end, tail);
}

function im(statement: Statement): number[] {
  if (!followsIm(statement)) return pushOperand(statement);
  const { value } = statement.expression();
  if (value < -64 || value > 127)
    statement.complain(`an im after an im adds 7 bits to that value, and ${value} has more; use push for a new one`);
  return chain(value, 1);
}

const withSlot =
  (base: number, slots: number, inverted: number): Encoder =>
  (statement) => {
    const offset = statement.value(0, 4 * (slots - 1), "the offset");
    if (offset % 4 !== 0)
      statement.complain(`the offset counts bytes, so it must be a multiple of 4, but is ${offset}`);
    return [base | ((offset >> 2) ^ inverted)];
  };

const relative = ["eqbranch", "neqbranch", "poppcrel", "callpcrel"];
const takeNothing = ["breakpoint", "pushsp", "nop", "pushpc", "syscall"];

const plain =
  (name: string, opcode: number): Encoder =>
  (statement) => {
    if (!statement.hasMore || takeNothing.includes(name)) return [opcode];
    return relative.includes(name) ? pushDistance(statement, [opcode]) : pushOperand(statement, [opcode]);
  };

const encoders = new Map<string, Encoder>([
  ...Object.entries({ ...coreOpcodes, ...optionalOpcodes }).map(([name, code]) => [name, plain(name, code)] as const),
  ["im", im],
  ["impcrel", (statement) => pushDistance(statement)],
  ["push", (statement) => pushOperand(statement)],
  ["jump", (statement) => pushOperand(statement, [poppc], address)],
  ["halt", (statement) => pushing(statement, (start) => start, [poppc])],
  ["addsp", withSlot(0x10, 16, 0)],
  ["storesp", withSlot(0x40, 32, 16)],
  ["loadsp", withSlot(0x60, 32, 16)],
  ["emulate", (statement) => [0x20 + statement.value(0, 31, "the trap")]],
]);

/** The ZPU back end of the assembler. */
export const zpuInstructionSet: InstructionSet = {
  wordBytes: 4,
  byteOrder: "big",
  memoryBytes: 0x8000,
  encoderFor: (mnemonic) => encoders.get(mnemonic),
  isLocal: (name) => name.startsWith("."),
};

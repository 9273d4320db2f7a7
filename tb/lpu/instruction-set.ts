import { opcodes, pageOpcodes } from "../models/lpu/opcodes.ts";
import type { InstructionSet } from "../software/assembler/instruction-set.ts";
import type { Statement } from "../software/assembler/statement.ts";
import { constant, jumpNames, jumpTo, memoryBytes, pageBytes, pageOf, shortest } from "./jumps.ts";

type Form = (statement: Statement) => number[];

/** Offsets keep the ZPU's spelling, 4 for each cell. */
function cells(statement: Statement, count: number): number {
  const offset = statement.value(0, 4 * (count - 1), "the offset");
  if (offset % 4 !== 0) statement.complain(`the offset is ${offset}, but counts 4 for each cell, as on the ZPU`);
  return offset >> 2;
}

function push(statement: Statement): number[] {
  const bytes = constant(statement.value(-128, 255));
  return shortest(statement, () => bytes);
}

const target = (statement: Statement): number => statement.value(0, memoryBytes - 1, "the target");

const forms = new Map<string, Form>([
  ...Object.entries(opcodes).map(([name, code]): [string, Form] => [name, () => [code]]),
  ...pageOpcodes.map((code, page): [string, Form] => [`page${page}`, () => [code]]),
  ...jumpNames.map((name): [string, Form] => [name, (s) => (s.hasMore ? jumpTo(s, name, target(s)) : [opcodes[name]])]),
  ["im", (s) => [0x80 | (s.value(-64, 127) & 0x7f)]],
  ["addsp", (s) => [0x10 | cells(s, 16)]],
  ["storesp", (s) => [0x50 ^ cells(s, 32)]],
  ["loadsp", (s) => [0x70 ^ cells(s, 32)]],
  ["page", (s) => [pageOpcodes[s.value(0, 7, "the page")]]],
  ["push", push],
  ["jump", (s) => jumpTo(s, "poppcrel", target(s))],
  ["halt", (s) => jumpTo(s, "poppcrel", s.address)],
]);

/** Catches the two ways in which paging would silently run other code than the text shows. */
function checkPaging(statement: Statement, bytes: readonly number[]): void {
  const { address, mnemonic, previous = "" } = statement;
  const room = pageBytes - (address % pageBytes);
  if (previous.startsWith("page")) {
    if (bytes.length > 1 && room > 1)
      statement.complain(`${mnemonic} takes ${bytes.length} bytes, and the page would change after the first`);
    return;
  }
  const leaves = [opcodes.poppc, opcodes.poppcrel].includes(bytes[bytes.length - 1]);
  if (bytes.length > room || (bytes.length === room && !leaves))
    statement.complain(
      `the code runs off the end of page ${pageOf(address)}; jump away, or put a page instruction at byte 254 of it`,
    );
}

/** The LPU's assembly language, for `assemble` and `assembleFile`. */
export const lpuInstructionSet: InstructionSet = {
  wordBytes: 1,
  byteOrder: "big",
  memoryBytes,
  functions: { low: (address) => address & 0xff, high: pageOf },
  encoderFor(mnemonic) {
    const form = forms.get(mnemonic);
    if (form === undefined) return undefined;
    return (statement) => {
      const bytes = form(statement);
      checkPaging(statement, bytes);
      return bytes;
    };
  },
};

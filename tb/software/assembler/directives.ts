import { bytesOfWords, formatAddress, type WordFormat } from "../images/image.ts";
import type { Encoder, InstructionSet } from "./instruction-set.ts";
import type { Statement } from "./statement.ts";

function list(statement: Statement, item: () => Iterable<number>): number[] {
  const bytes: number[] = [];
  do for (const byte of item()) bytes.push(byte);
  while (statement.hasMore);
  return bytes;
}

/** Signed or unsigned. */
const datum = (statement: Statement, bytes: number): number =>
  statement.value(-(2 ** (8 * bytes - 1)), 2 ** (8 * bytes) - 1);

/** The directives that lay down data. */
export function dataDirectives({ wordBytes, byteOrder }: WordFormat): ReadonlyMap<string, Encoder> {
  const numbers =
    (size: WordFormat["wordBytes"]): Encoder =>
    (statement) =>
      list(statement, () => bytesOfWords([datum(statement, size)], { wordBytes: size, byteOrder }));
  const rows: readonly (readonly [string, Encoder])[] = [
    [".byte .db", (statement) => list(statement, () => statement.tryString() ?? [datum(statement, 1) & 0xff])],
    [".half .hword .short", numbers(2)],
    [".long .dd", numbers(4)],
    [".word .dw", numbers(wordBytes)],
    [".ascii", (statement) => list(statement, () => statement.string())],
    [".asciz .string .stringz", (statement) => list(statement, () => [...statement.string(), 0])],
  ];
  return new Map(rows.flatMap(([names, encoder]) => names.split(" ").map((name) => [name, encoder] as const)));
}

/** Where the next statement goes, and the byte that fills the gap, if any does. */
export type Placement = (
  statement: Statement,
  set: InstructionSet,
) => { readonly next: number; readonly fill?: number };

const fillOf = (statement: Statement): number => (statement.hasMore ? datum(statement, 1) & 0xff : 0);

const space: Placement = (statement, { memoryBytes }) => ({
  next: statement.address + statement.value(0, memoryBytes, "the size"),
  fill: fillOf(statement),
});

const align: Placement = (statement, { memoryBytes, wordBytes }) => {
  const step = statement.hasMore ? statement.value(1, memoryBytes, "the alignment") : wordBytes;
  if (!Number.isInteger(Math.log2(step))) statement.complain(`the alignment is ${step} bytes, not a power of two`);
  return { next: Math.ceil(statement.address / step) * step, fill: fillOf(statement) };
};

const origin: Placement = (statement, { memoryBytes }) => {
  const { value } = statement.expression();
  if (value >= 0 && value <= memoryBytes) return { next: value };
  statement.complain(`the address must be from 0 to ${formatAddress(memoryBytes)}`);
  return { next: statement.address };
};

/** The directives that move the address. */
export const placements: ReadonlyMap<string, Placement> = new Map([
  [".org", origin],
  [".align", align],
  [".balign", align],
  [".space", space],
  [".skip", space],
]);

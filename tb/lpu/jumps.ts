import { opcodes, pageOpcodes } from "../models/lpu/opcodes.ts";
import type { Statement } from "../software/assembler/statement.ts";

export const pageBytes = 256;
export const memoryBytes = 8 * pageBytes;
export const pageOf = (address: number): number => Math.floor(address / pageBytes);

/** The IMs that push the low byte of a value. */
export function constant(value: number): number[] {
  const byte = value & 0xff;
  return byte < 0x40 || byte >= 0xc0 ? [0x80 | byte] : [0x80 | (byte >> 7), 0x80 | byte];
}

/** A constant needs a NOP before it if the byte before may be an IM, which it would extend. */
const mayFollowIm = ({ previous = "" }: Statement): boolean => /^(im|push|\.(?!org$).*)$/.test(previous);

/** The shortest form that serves, with NOPs in front. `make` is given the address of the last byte. */
export function shortest(statement: Statement, make: (last: number) => number[]): number[] {
  const gap = Number(mayFollowIm(statement));
  for (let size = Math.max(1, statement.leastBytes); ; size++) {
    const bytes = make(statement.address + size - 1);
    if (bytes.length + gap <= size) return [...Array<number>(size - bytes.length).fill(opcodes.nop), ...bytes];
  }
}

export const jumpNames = ["poppc", "call", "poppcrel", "callpcrel", "eqbranch", "neqbranch"] as const;
type JumpName = (typeof jumpNames)[number];

/** A jump with the constant for its target, and with a page instruction if that lies on another page. */
export function jumpTo(statement: Statement, name: JumpName, target: number): number[] {
  // Skipping any NOP in front makes this the loop that counts as a halt.
  if (target === statement.address && name.startsWith("poppc"))
    return shortest(statement, () => [...constant(-1), opcodes.poppcrel]);
  const isAbsolute = name === "poppc" || name === "call";
  const bytes = shortest(statement, (last) => [
    ...constant(isAbsolute ? target : target - last),
    ...(pageOf(target) === pageOf(last) ? [] : [pageOpcodes[pageOf(target)]]),
    opcodes[name],
  ]);
  const page = pageOf(statement.address + bytes.length - 1);
  if (name.endsWith("branch") && pageOf(target) !== page)
    statement.complain(`${name} cannot go from page ${page} to page ${pageOf(target)}; branch around a jump instead`);
  return bytes;
}

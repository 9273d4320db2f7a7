import { field, isSet } from "./arithmetic.ts";

const isMemoryAccess = (word: number): boolean => word >> 14 === 1;
export const isSwap = (word: number): boolean => isMemoryAccess(word) && isSet(word, 13) && !isSet(word, 11);

/** LDR with `!`, STR with a register offset, SWP, STSR and STAF. */
export function takesTwoCycles(word: number): boolean {
  if (!isMemoryAccess(word)) return word >> 10 === 7 && !isSet(word, 3);
  return isSwap(word) || (isSet(word, 10) ? !isSet(word, 3) : isSet(word, 11));
}

/** The register that a pre-indexed LDR loads: the next instruction must wait for it. */
export const lateResultOf = (word: number): number | undefined =>
  isMemoryAccess(word) && !isSet(word, 13) && !isSet(word, 10) ? field(word, 9, 7) : undefined;

/** The registers for which an instruction waits. Some are only fields that look like registers. */
export function awaitedBy(word: number): number[] {
  const [d, a, b] = [field(word, 9, 7), field(word, 6, 4), field(word, 2, 0)];
  const [top, bit3] = [word >> 10, isSet(word, 3)];
  if (isMemoryAccess(word)) return bit3 || isSwap(word) ? [a] : [a, b];
  if ([0, 1, 15].includes(top)) return [a];
  if (top === 7 && !bit3) return isSet(word, 4) ? [] : [b];
  if (top === 9 && a === b) return [];
  if (top === 13 && !bit3) return [a];
  if (top === 14 && !bit3) return [];
  if (word >> 14 === 2) return [];
  if (word >> 12 === 12) return [d];
  if (word >> 12 === 13) return top === 0x37 && isSet(word, 9) ? [a, b] : [a];
  if (top === 0x3d) return isSet(word, 9) ? [b] : [];
  return [a, b];
}

/** The cycles from a jump or a trap to its target, given the word itself and the two behind it. */
export function jumpCycles(word: number, next: number, afterNext: number): number {
  const [first, second] = takesTwoCycles(word) ? [false, takesTwoCycles(next)] : [next, afterNext].map(takesTwoCycles);
  return second && !first ? 4 : 3;
}

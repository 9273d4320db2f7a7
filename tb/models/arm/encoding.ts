export const bits = (word: number, high: number, low: number): number => (word >>> low) & (2 ** (high - low + 1) - 1);
export const bit = (word: number, place: number): boolean => ((word >>> place) & 1) === 1;
export const rotateRight = (value: number, amount: number): number => ((value >>> amount) | (value << -amount)) >>> 0;

export type InstructionClass =
  | "data"
  | "multiply"
  | "swap"
  | "transfer"
  | "narrow"
  | "block"
  | "branch"
  | "mrs"
  | "msr"
  | "coprocessor"
  | "swi"
  | "undefined";

/** The space with bits 7 and 4 set, where a register shift cannot be. */
function multiplyOrTransfer(word: number): InstructionClass {
  if (bits(word, 6, 5) !== 0) return bit(word, 6) && !bit(word, 20) ? "undefined" : "narrow";
  if (bits(word, 24, 22) === 0) return "multiply";
  return bits(word, 24, 23) === 2 && bits(word, 21, 20) === 0 ? "swap" : "undefined";
}

/** The class of an ARMv4 instruction, for a processor without long multiplies whose only coprocessor is 15. */
export function classify(word: number): InstructionClass {
  const isControl = bits(word, 24, 23) === 2 && !bit(word, 20);
  switch (bits(word, 27, 25)) {
    case 0:
      if (bit(word, 7) && bit(word, 4)) return multiplyOrTransfer(word);
      if (!isControl) return "data";
      return bits(word, 7, 4) !== 0 ? "undefined" : bit(word, 21) ? "msr" : "mrs";
    case 1:
      return !isControl ? "data" : bit(word, 21) ? "msr" : "undefined";
    case 2:
      return "transfer";
    case 3:
      return bit(word, 4) ? "undefined" : "transfer";
    case 4:
      return bits(word, 15, 0) === 0 ? "undefined" : "block";
    case 5:
      return "branch";
    case 6:
      return "undefined";
    default:
      if (bit(word, 24)) return "swi";
      return bit(word, 4) && bits(word, 11, 8) === 15 ? "coprocessor" : "undefined";
  }
}

import { cat, lit, pick, type Bits } from "../../../sim/index.ts";

const sBox = [0x7, 0x4, 0xa, 0x9, 0x1, 0xf, 0xb, 0x0, 0xc, 0x3, 0x2, 0x6, 0x8, 0xe, 0xd, 0x5];

function substituteNibble(nibble: Bits<4>): Bits<4> {
  return pick(
    nibble,
    sBox.map((value) => lit(4, value)),
  );
}

/** Two S-boxes side by side. */
export const substitute = (byte: Bits<8>): Bits<8> =>
  cat(substituteNibble(byte.slice(7, 4)), substituteNibble(byte.slice(3, 0)));

export const eight = <T>(make: (index: number) => T): T[] => Array.from({ length: 8 }, (_, index) => make(index));

/** Bytes pass through a round in the order 2 3 4 5 6 7 0 1, which is KLEIN's rotation at no cost. */
export const inSerialOrder = <T>(bytes: readonly T[]): T[] => eight((index) => bytes[(index + 2) % 8]);
export const inBlockOrder = <T>(queue: readonly T[]): T[] => eight((index) => queue[(index + 6) % 8]);

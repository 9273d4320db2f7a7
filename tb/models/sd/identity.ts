import { bitsOf } from "./frames.ts";

/** Each field is its lowest bit and its value. */
const pack = (fields: readonly (readonly [number, number | bigint])[]): bigint =>
  fields.reduce((register, [at, value]) => register | (BigInt(value) << BigInt(at)), 0n);

const text = (letters: string): bigint => BigInt(`0x${Buffer.from(letters).toString("hex")}`);

/** Bits 127 to 8 of the CID: maker, OEM, product, revision, serial number and date. */
export const cid = bitsOf(
  pack([
    [120, 0xd7],
    [104, text("DW")],
    [64, text("MODEL")],
    [56, 0x10],
    [24, 1],
    [8, 0x141],
  ]),
  128,
).slice(0, 120);

/** The most that each kind of CSD can state. */
export const maxSize = (highCapacity: boolean): number => (highCapacity ? 2 ** 41 : 2 ** 31);

/** Bits 127 to 8 of the CSD. Its capacity is `size`, rounded down to what it can state, or the least that it can. */
export function csd(size: number, highCapacity: boolean): number[] {
  const blockBits = !highCapacity && size > 2 ** 30 ? 10 : 9;
  const multiplier = Math.max(0, Math.ceil(Math.log2(size / 4096)) - blockBits - 2);
  const units = (unit: number): number => Math.max(1, Math.floor(size / unit)) - 1;
  const capacity = highCapacity
    ? pack([
        [126, 1],
        [48, units(2 ** 19)],
      ])
    : pack([
        [79, 1], // READ_BL_PARTIAL
        [77, 3], // blocks may be misaligned, both ways
        [62, units(2 ** (blockBits + multiplier + 2))],
        [47, multiplier],
        [21, 1], // WRITE_BL_PARTIAL
      ]);
  const common = pack([
    [112, 0x0e], // TAAC: 1 ms
    [96, 0x32], // TRAN_SPEED: 25 MHz
    [84, 0x115], // CCC: basic, read, write and application commands
    [80, blockBits],
    [22, blockBits],
  ]);
  return bitsOf(capacity | common, 128).slice(0, 120);
}

/** The SCR: the version of the specification, and that one and four lines both work. */
export const scr = (version: number): Uint8Array => Uint8Array.of(version === 1 ? 0 : 2, 0x05, 0, 0, 0, 0, 0, 0);

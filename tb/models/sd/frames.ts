/** The bits of a number, highest first. */
export const bitsOf = (value: number | bigint, width: number): number[] =>
  Array.from(BigInt(value).toString(2).padStart(width, "0"), Number);

export const valueOf = (bits: readonly number[]): number => bits.reduce((value, bit) => value * 2 + bit, 0);

function crc(bits: readonly number[], width: number, polynomial: number): number {
  let remainder = 0;
  for (const bit of bits) {
    remainder = (remainder ^ (bit << (width - 1))) << 1;
    if (remainder >> width !== 0) remainder ^= polynomial;
  }
  return remainder;
}

export const crc7 = (bits: readonly number[]): number => crc(bits, 7, 0x89);
export const crc16 = (bits: readonly number[]): number => crc(bits, 16, 0x1_1021);

/** The bits, their CRC7 and an end bit. */
export const sealed = (bits: readonly number[]): number[] => [...bits, ...bitsOf(crc7(bits), 7), 1];

/** What DAT3 to DAT0 carry in each clock of a block, from its start bit to its end bit. Unused lines are high. */
export function blockFrame(bytes: Uint8Array, lines: number): number[] {
  const used = 2 ** lines - 1;
  const payload: number[] = [];
  for (const byte of bytes)
    for (let shift = 8 - lines; shift >= 0; shift -= lines) payload.push((byte >> shift) & used);
  const crcs = Array.from({ length: lines }, (_, line) => crc16(payload.map((value) => (value >> line) & 1)));
  const check = Array.from({ length: 16 }, (_, step) =>
    crcs.reduce((value, each, line) => value | (((each >> (15 - step)) & 1) << line), 0),
  );
  return [0, ...payload, ...check, used].map((value) => value | (15 - used));
}

/** The bytes of a frame, if its start bits, CRCs and end bits are right. */
export function blockOf(frame: readonly number[], lines: number): Uint8Array | undefined {
  const used = 2 ** lines - 1;
  const clocks = 8 / lines;
  const bytes = Uint8Array.from({ length: (frame.length - 18) / clocks }, (_, place) =>
    frame
      .slice(1 + place * clocks, 1 + (place + 1) * clocks)
      .reduce((byte, value) => (byte << lines) | (value & used), 0),
  );
  return blockFrame(bytes, lines).every((value, place) => ((value ^ frame[place]) & used) === 0) ? bytes : undefined;
}

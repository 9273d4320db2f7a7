import { InputError } from "../../../sim/index.ts";

const sBox = "74a91fb0c3268ed5".split("").map((digit) => Number.parseInt(digit, 16));
const roundsByKeyBytes = new Map([
  [8, 12],
  [10, 16],
  [12, 20],
]);

const substitute = (byte: number): number => 16 * sBox[byte >> 4] + sBox[byte & 15];
const double = (byte: number): number => (byte < 0x80 ? 2 * byte : (2 * byte) ^ 0x11b);
const rotate = (bytes: readonly number[], by: number): number[] => [...bytes.slice(by), ...bytes.slice(0, by)];
const xor = (a: readonly number[], b: readonly number[]): number[] => a.map((byte, index) => byte ^ b[index]);

const mix = (column: readonly number[]): number[] =>
  column.map((_, index) => {
    const [a, b, c, d] = rotate(column, index);
    return double(a) ^ double(b) ^ b ^ c ^ d;
  });

function nextKey(key: readonly number[], round: number): number[] {
  const half = key.length / 2;
  const [a, b] = [rotate(key.slice(0, half), 1), rotate(key.slice(half), 1)];
  const first = b.map((byte, index) => (index === 2 ? byte ^ round : byte));
  const second = xor(a, b).map((byte, index) => (index === 1 || index === 2 ? substitute(byte) : byte));
  return [...first, ...second];
}

/** Encrypts 8 bytes with KLEIN-64, -80 or -96, as the key has 8, 10 or 12 bytes. Byte 0 is the leftmost in hex. */
export function kleinEncrypt(key: ArrayLike<number>, block: ArrayLike<number>): Uint8Array {
  const rounds = roundsByKeyBytes.get(key.length);
  if (rounds === undefined) throw new InputError(`A KLEIN key must have 8, 10 or 12 bytes, but has ${key.length}.`);
  if (block.length !== 8) throw new InputError(`A KLEIN block must have 8 bytes, but has ${block.length}.`);
  let [state, roundKey] = [Array.from(block), Array.from(key)];
  for (let round = 1; round <= rounds; round++) {
    const rotated = rotate(xor(state, roundKey).map(substitute), 2);
    state = [...mix(rotated.slice(0, 4)), ...mix(rotated.slice(4))];
    roundKey = nextKey(roundKey, round);
  }
  return Uint8Array.from(xor(state, roundKey));
}

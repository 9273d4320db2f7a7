import { streamOf, type Item } from "./stream.ts";

export const hashOf = (first: number, second: number, third: number): number =>
  (Math.imul(40543, (first << 8) ^ (second << 4) ^ third) >> 4) & 0x7ff;

function* choose(data: Uint8Array): Generator<Item> {
  const table = new Uint16Array(2048);
  let uncovered = 0;
  for (let at = 0; at < data.length; at++) {
    const hash = hashOf(data[at], data.at(at + 1) ?? 0, data.at(at + 2) ?? 0);
    const candidate = table[hash];
    table[hash] = at % 4096;
    if (at < uncovered) continue;
    const distance = (at - candidate) % 4096;
    const inReach = distance >= 1 && distance <= Math.min(at, 4080);
    const longest = inReach ? Math.min(data.length - at, 16 - (candidate % 4)) : 0;
    let length = 0;
    while (length < longest && data[at + length] === data[at + length - distance]) length++;
    if (length < 3) yield data[at];
    else {
      yield { length, distance };
      uncovered = at + length;
    }
  }
}

/** The bytes that the core gives for its first stream after power-up. Unlike the core, it takes any length. */
export const lzrw1Encode = (data: Uint8Array): Uint8Array => streamOf(choose(data));

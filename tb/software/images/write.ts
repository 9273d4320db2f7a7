import { InputError } from "../../../sim/index.ts";
import { endOf, formatAddress, hex, maxImageBytes, shiftOf, type Image, type WordFormat } from "./image.ts";
import { sumOf } from "./records.ts";

/** The bytes from address 0 up to the last one, gaps being 0. */
export function toBinary({ file, segments }: Image): Uint8Array {
  const end = segments.reduce((last, segment) => Math.max(last, endOf(segment)), 0);
  if (end > maxImageBytes)
    throw new InputError(`${file}: it reaches ${formatAddress(end - 1)}, too far for a raw binary. Use S-records.`);
  const bytes = new Uint8Array(end);
  for (const segment of segments) bytes.set(segment.bytes, segment.address);
  return bytes;
}

/** Shorter gaps are filled with zeros, so that a program's line number gives its address. */
const longGapWords = 2 ** 16;

/** Text for `$readmemh`: one word a line from address 0, with an `@` line only after a long gap. */
export function toHexWords({ segments, byteOrder }: Image, wordBytes: WordFormat["wordBytes"]): string {
  const words = new Map<number, number>();
  for (const { address, bytes } of segments) {
    for (const [offset, byte] of bytes.entries()) {
      const index = Math.floor((address + offset) / wordBytes);
      const shift = shiftOf((address + offset) % wordBytes, { wordBytes, byteOrder });
      words.set(index, (words.get(index) ?? 0) + byte * 2 ** shift);
    }
  }
  const line = (word: number): string => `${hex(word, 2 * wordBytes)}\n`;
  let [text, next] = ["", 0];
  for (const [index, word] of words) {
    text += (index - next >= longGapWords ? `@${hex(index, 1)}\n` : line(0).repeat(index - next)) + line(word);
    next = index + 1;
  }
  return text;
}

/** S-records of up to 16 bytes that cross no multiple of 16, with the shortest addresses that serve. */
export function toSrecords({ segments, entry = 0 }: Image): string {
  const last = segments.reduce((most, segment) => Math.max(most, endOf(segment) - 1), entry);
  const size = last < 2 ** 16 ? 2 : last < 2 ** 24 ? 3 : 4;
  const lines = [record(0, 2, 0, [])];
  let run = { address: 0, bytes: new Array<number>() };
  const runs: (typeof run)[] = [];
  for (const segment of segments) {
    for (const [offset, byte] of segment.bytes.entries()) {
      const address = segment.address + offset;
      if (address % 16 === 0 || address !== run.address + run.bytes.length) runs.push((run = { address, bytes: [] }));
      run.bytes.push(byte);
    }
  }
  for (const { address, bytes } of runs) lines.push(record(size - 1, size, address, bytes));
  return lines.join("") + record(11 - size, size, entry, []);
}

function record(type: number, addressBytes: number, address: number, data: readonly number[]): string {
  const bytes = [addressBytes + data.length + 1, ...Buffer.from(hex(address, 2 * addressBytes), "hex"), ...data];
  return `S${type}${Buffer.from([...bytes, ~sumOf(bytes) & 0xff])
    .toString("hex")
    .toUpperCase()}\n`;
}

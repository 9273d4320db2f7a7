import { InputError } from "../../../sim/index.ts";
import { hex, quote, type ImageParts, type Segment } from "./image.ts";

interface Line {
  /** Without white space. */
  readonly text: string;
  readonly place: string;
}

/** Comment lines are in neither standard, but people add them and other loaders skip them. */
export const commentLine = /^(?:#|;|\/\/)/;

function* linesOf(text: string, file: string): Generator<Line> {
  for (const [index, line] of text.split("\n").entries()) {
    const bare = line.replaceAll(/\s/g, "");
    if (bare !== "" && !commentLine.test(bare)) yield { text: bare, place: `${file}:${index + 1}` };
  }
}

export const sumOf = (bytes: Iterable<number>): number => [...bytes].reduce((sum, byte) => sum + byte, 0);
const bigEndian = (bytes: Uint8Array): number => bytes.reduce((value, byte) => value * 256 + byte, 0);

/** A record's bytes between its count and its checksum. It has `uncounted` more than its count says, and sums to `sum`. */
function recordBody(digits: string, place: string, uncounted: number, sum: number): Uint8Array {
  const stray = /[^0-9a-f]/iu.exec(digits);
  if (stray !== null) throw new InputError(`${place}: ${quote(stray[0])} is not a hexadecimal digit.`);
  if (digits.length < 2) throw new InputError(`${place}: the record is cut short before its count.`);
  const bytes = Buffer.from(digits, "hex");
  const expected = 2 * (bytes[0] + uncounted);
  if (digits.length !== expected) {
    const fault = digits.length < expected ? "cut short" : "too long";
    throw new InputError(
      `${place}: the record is ${fault}: its count calls for ${expected} digits, not ${digits.length}.`,
    );
  }
  const [found, right] = [bytes[bytes.length - 1], (sum - sumOf(bytes.subarray(0, -1))) & 0xff];
  if (found !== right)
    throw new InputError(
      `${place}: bad checksum: it is ${hex(found, 2)}, but the record's bytes give ${hex(right, 2)}.`,
    );
  return new Uint8Array(bytes.subarray(1, -1));
}

/** By record type. There is no S4. */
const addressBytes = [2, 2, 3, 4, 0, 2, 3, 4, 3, 2];

export function readSrecords(text: string, file: string): ImageParts {
  const segments: Segment[] = [];
  let entry: number | undefined;
  let [lastPlace, counted] = [file, 0];
  for (const { text: line, place } of linesOf(text, file)) {
    if (!/^S[0-35-9]/i.test(line)) throw new InputError(`${place}: ${quote(line)} is not an S-record.`);
    const type = Number(line[1]);
    const body = recordBody(line.slice(2), place, 1, 0xff);
    const size = addressBytes[type];
    if (body.length < size) throw new InputError(`${place}: an S${type} record needs an address of ${size} bytes.`);
    const address = bigEndian(body.subarray(0, size));
    if (type >= 1 && type <= 3) {
      segments.push({ address, bytes: body.subarray(size), place });
      counted++;
    } else if ((type === 5 || type === 6) && address !== counted % 256 ** size) {
      throw new InputError(`${place}: the count record says ${address} data records, but ${counted} came before it.`);
    } else if (type >= 7) counted = 0;
    entry = type >= 7 ? address : undefined;
    lastPlace = place;
  }
  if (entry === undefined) throw new InputError(`${lastPlace}: the file is cut short: no S7, S8 or S9 record ends it.`);
  return { segments, entry };
}

const [data, endOfFile, segmentBase, segmentStart, linearBase] = [0, 1, 2, 3, 4];
/** By record type, for all but data. */
const payloadBytes = [undefined, 0, 2, 4, 2, 4];

export function readIntelHex(text: string, file: string): ImageParts {
  const segments: Segment[] = [];
  let entry: number | undefined;
  let [lastPlace, ended, base, wraps] = [file, false, 0, false];
  for (const { text: line, place } of linesOf(text, file)) {
    if (!line.startsWith(":")) throw new InputError(`${place}: ${quote(line)} is not an Intel HEX record.`);
    const body = recordBody(line.slice(1), place, 5, 0);
    const [offset, type, bytes] = [bigEndian(body.subarray(0, 2)), body[2], body.subarray(3)];
    if (type >= payloadBytes.length) throw new InputError(`${place}: there is no record type ${hex(type, 2)}.`);
    if (type !== data && bytes.length !== payloadBytes[type])
      throw new InputError(`${place}: a record of type ${type} has ${payloadBytes[type]} bytes, not ${bytes.length}.`);
    if (type === data) {
      // Under a segment base, the offset wraps within the segment.
      const room = wraps ? 0x10000 - offset : bytes.length;
      segments.push({ address: base + offset, bytes: bytes.subarray(0, room), place });
      if (room < bytes.length) segments.push({ address: base, bytes: bytes.subarray(room), place });
    } else if (type === endOfFile) [base, wraps] = [0, false];
    else if (type === segmentBase) [base, wraps] = [bigEndian(bytes) * 16, true];
    else if (type === linearBase) [base, wraps] = [bigEndian(bytes) * 0x10000, false];
    else if (type === segmentStart) entry = bigEndian(bytes.subarray(0, 2)) * 16 + bigEndian(bytes.subarray(2));
    else entry = bigEndian(bytes);
    [lastPlace, ended] = [place, type === endOfFile];
  }
  if (!ended) throw new InputError(`${lastPlace}: the file is cut short: no end-of-file record (:00000001FF) ends it.`);
  return { segments, entry };
}

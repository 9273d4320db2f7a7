import { InputError } from "../../../sim/index.ts";

/** A literal byte, or a copy of `length` bytes from `distance` bytes back. */
export type Item = number | { readonly length: number; readonly distance: number };

const itemsPerFrame = 8;

/** A corrupt LZRW1 stream. `offset` counts bytes from the start of the stream. */
export class Lzrw1Error extends InputError {
  override name = "Lzrw1Error";
  readonly offset: number;

  constructor(offset: number, cause: string) {
    super(`Corrupt LZRW1 stream at offset ${offset}: ${cause}.`);
    this.offset = offset;
  }
}

/** The items of a stream, without its end marker. Throws at the first byte that breaks the layout. */
export function* itemsOf(stream: Uint8Array): Generator<Item> {
  let offset = 0;
  let decoded = 0;
  const next = (): number => {
    if (offset === stream.length) throw new Lzrw1Error(offset, "it stops before its end marker");
    return stream[offset++];
  };
  for (let index = 0, header = 0; ; index++, header >>= 1) {
    if (index % itemsPerFrame === 0) header = next();
    if ((header & 1) === 0) {
      yield next();
      decoded++;
      continue;
    }
    const start = offset;
    const code = (next() << 8) | next();
    if (code === 0) break;
    const [length, distance] = [(code >> 12) + 1, (code & 0xfff) + 1];
    if (length < 3) throw new Lzrw1Error(start, `a copy has the reserved length code ${length - 1}`);
    if (distance > decoded)
      throw new Lzrw1Error(start, `a copy has distance ${distance}, but the output so far has length ${decoded}`);
    yield { length, distance };
    decoded += length;
  }
  if (offset < stream.length) throw new Lzrw1Error(offset, "data follows the end marker");
}

/** Bytes whose number is not known beforehand. */
export class GrowingBytes {
  length = 0;
  store = new Uint8Array(256);

  push(byte: number): void {
    if (this.length === this.store.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.store);
      this.store = larger;
    }
    this.store[this.length++] = byte;
  }

  toArray(): Uint8Array {
    return this.store.slice(0, this.length);
  }
}

/** The stream of these runs of items, with an end marker. The last header keeps the unused bits of the one before. */
export function streamOf(...runs: readonly Iterable<Item>[]): Uint8Array {
  const stream = new GrowingBytes();
  let [count, header, headerAt] = [0, 0, 0];
  function put(...bytes: readonly number[]): void {
    const place = count++ % itemsPerFrame;
    if (place === 0) {
      headerAt = stream.length;
      stream.push(0);
    }
    header = bytes.length === 2 ? header | (1 << place) : header & ~(1 << place);
    stream.store[headerAt] = header;
    for (const byte of bytes) stream.push(byte);
  }
  for (const run of runs) {
    for (const item of run) {
      if (typeof item === "number") put(item);
      else put(((item.length - 1) << 4) | ((item.distance - 1) >> 8), (item.distance - 1) & 0xff);
    }
  }
  put(0, 0);
  return stream.toArray();
}

import { InputError } from "../../../sim/index.ts";

export type ByteOrder = "little" | "big";

/** How a processor's bytes make the words of its memories and of a `.hex` file. */
export interface WordFormat {
  readonly wordBytes: 1 | 2 | 4;
  readonly byteOrder: ByteOrder;
}

/** What an image is loaded for. */
export interface ImageTarget extends WordFormat {
  /** For errors: the core's name. */
  readonly name: string;
  /** `e_machine` of its ELF files. Without it, ELF is refused. */
  readonly elfMachine?: number;
  /** The processor has both byte orders, and an ELF file chooses. */
  readonly eitherOrder?: boolean;
  /** Takes the program out of a raw binary that may have a header of the core's own. */
  unwrap?(bytes: Uint8Array, file: string): Uint8Array;
}

/** Consecutive bytes of a program. */
export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
  /** Where they come from, as an error starts: `a.srec:3` or `a.elf: section .text`. */
  readonly place: string;
}

/** A name for an address. A size of 0 means that it is not known. */
export interface ImageSymbol {
  readonly name: string;
  readonly address: number;
  readonly size: number;
}

/** A program. It is sparse: only the bytes that the file gives take memory. */
export interface Image {
  readonly file: string;
  readonly byteOrder: ByteOrder;
  /** By address; they do not overlap. */
  readonly segments: readonly Segment[];
  /** By address. */
  readonly symbols: readonly ImageSymbol[];
  readonly entry?: number;
}

/** What a reader of one format finds, in any order. */
export type ImageParts = Pick<Image, "segments"> & Partial<Pick<Image, "byteOrder" | "symbols" | "entry">>;

export const maxImageBytes = 64 * 2 ** 20;

export const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, "0");
export const formatAddress = (address: number): string => `0x${hex(address, 8)}`;
export const endOf = ({ address, bytes }: Segment): number => address + bytes.length;

/** A piece of the user's text for an error: short, and on one line. */
export const quote = (text: string): string => JSON.stringify(text.length > 24 ? `${text.slice(0, 24)}…` : text);

/** Sorts and checks the parts. An address may be given twice only with the same value. */
export function makeImage(file: string, byteOrder: ByteOrder, parts: ImageParts): Image {
  const given = parts.segments.filter(({ bytes }) => bytes.length > 0).sort((a, b) => a.address - b.address);
  if (given.length === 0) throw new InputError(`${file}: there is no program in it.`);
  if (given.reduce((sum, { bytes }) => sum + bytes.length, 0) > maxImageBytes)
    throw new InputError(`${file}: the program is larger than the limit of ${maxImageBytes / 2 ** 20} MiB.`);
  const segments: Segment[] = [];
  for (const segment of given) {
    if (endOf(segment) > 2 ** 32) throw new InputError(`${segment.place}: the data runs past address 0xffffffff.`);
    const repeated = countRepeated(segments, segment);
    if (repeated < segment.bytes.length)
      segments.push({ ...segment, address: segment.address + repeated, bytes: segment.bytes.subarray(repeated) });
  }
  const symbols = (parts.symbols ?? []).toSorted((a, b) => a.address - b.address);
  return { file, byteOrder: parts.byteOrder ?? byteOrder, segments, symbols, entry: parts.entry };
}

/** How many of a segment's first bytes the earlier ones have given already. */
function countRepeated(earlier: readonly Segment[], segment: Segment): number {
  let repeated = 0;
  for (let index = earlier.length - 1; index >= 0 && endOf(earlier[index]) > segment.address; index--) {
    const other = earlier[index];
    const end = Math.min(endOf(other), endOf(segment));
    for (let address = Math.max(other.address, segment.address); address < end; address++) {
      if (other.bytes[address - other.address] !== segment.bytes[address - segment.address])
        throw new InputError(`${segment.place}: ${formatAddress(address)} has another value at ${other.place}.`);
    }
    repeated = Math.max(repeated, end - segment.address);
  }
  return repeated;
}

/** How far a word's byte at `offset` is shifted up. */
export const shiftOf = (offset: number, { wordBytes, byteOrder }: WordFormat): number =>
  8 * (byteOrder === "little" ? offset : wordBytes - 1 - offset);

export function bytesOfWords(words: readonly number[], format: WordFormat): Uint8Array {
  const { wordBytes } = format;
  return new Uint8Array(words.length * wordBytes).map(
    (_, index) => words[Math.floor(index / wordBytes)] >>> shiftOf(index % wordBytes, format),
  );
}

/** An image of words that a test or a generator made. */
export function imageOfWords(words: readonly number[], format: WordFormat, address = 0): Image {
  const segments = [{ address, bytes: bytesOfWords(words, format), place: "the program" }];
  return makeImage("the program", format.byteOrder, { segments });
}

/** `main` or `main+0x1c`, if a symbol covers the address. */
export function symbolAt({ symbols }: Pick<Image, "symbols">, address: number): string | undefined {
  let [low, high] = [0, symbols.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (symbols[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  if (low === 0) return undefined;
  const { name, address: start, size } = symbols[low - 1];
  if (address === start) return name;
  return size === 0 || address < start + size ? `${name}+0x${hex(address - start, 1)}` : undefined;
}

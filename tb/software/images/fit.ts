import { InputError } from "../../../sim/index.ts";
import { endOf, formatAddress, shiftOf, type Image, type WordFormat } from "./image.ts";

/** A memory's place in the address space, in bytes. */
export interface MemoryRegion {
  readonly base: number;
  readonly size: number;
}

/**
 * The contents of each memory as words, from its base up to the last word that the image gives, gaps being 0: what
 * `memory()` takes as `init`. A byte that no memory holds is an error. Without an image, all are empty.
 */
export function fitImage<Name extends string>(
  image: Image | undefined,
  memories: Readonly<Record<Name, MemoryRegion>>,
  wordBytes: WordFormat["wordBytes"],
): Record<Name, number[]>;
export function fitImage(
  image: Image | undefined,
  memories: Readonly<Record<string, MemoryRegion>>,
  wordBytes: WordFormat["wordBytes"],
): Record<string, number[]> {
  const regions = Object.entries(memories).map(([name, region]) => ({ ...region, name, words: new Array<number>() }));
  const format = { wordBytes, byteOrder: image?.byteOrder ?? "little" };
  for (const segment of image?.segments ?? []) {
    for (let address = segment.address; address < endOf(segment);) {
      const region = regions.find(({ base, size }) => address >= base && address < base + size);
      if (region === undefined) {
        const map = regions.map(({ name, base, size }) => `${name} is ${span(base, base + size)}`).join(", ");
        throw new InputError(
          `${segment.place}: does not fit: no memory holds ${span(address, endOf(segment))} (${map}).`,
        );
      }
      const { base, size, words } = region;
      for (const end = Math.min(endOf(segment), base + size); address < end; address++) {
        const index = Math.floor((address - base) / wordBytes);
        while (words.length <= index) words.push(0);
        words[index] += segment.bytes[address - segment.address] * 2 ** shiftOf((address - base) % wordBytes, format);
      }
    }
  }
  return Object.fromEntries(regions.map(({ name, words }) => [name, words]));
}

const span = (start: number, end: number): string => `${formatAddress(start)}-${formatAddress(end - 1)}`;

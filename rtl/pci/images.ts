import { anyOf, cat, input, mux, priority, struct, type Bits, type Struct } from "../../sim/index.ts";

/** The settings of one window. The addresses are bits 31:12. */
export const Image = struct({ base: 20, mask: 20, translation: 20, io: 1, translate: 1, prefetch: 1, read_line: 1 });
export type ImageBits = Struct<typeof Image>;

export const imagePorts = (count: number) => Array.from({ length: count }, () => input(Image));

/** Whether the image is on, and holds this address. */
export const covers = ({ base, mask }: ImageBits, address: Bits<32>): Bits<1> =>
  mask.msb().and(address.slice(31, 12).xor(base).and(mask).eq(0));

function translated({ mask, translation, translate }: ImageBits, address: Bits<32>): Bits<32> {
  const page = address.slice(31, 12);
  return cat(mux(translate, page.and(mask.not()).or(translation.and(mask)), page), address.slice(11, 0));
}

/** Looks an address up. Of images that overlap, the first wins. `accepts` can rule an image out. */
export function decodeImages(images: readonly ImageBits[], address: Bits<32>, accepts?: (image: ImageBits) => Bits<1>) {
  const hits = images.map((image) => covers(image, address).and(accepts?.(image) ?? 1));
  const ofHit = <W extends number>(field: (image: ImageBits) => Bits<W>): Bits<W> =>
    priority(
      images.slice(0, -1).map((image, index) => [hits[index], field(image)]),
      field(images[images.length - 1]),
    );
  return {
    hit: anyOf(hits),
    address: ofHit((image) => translated(image, address)),
    io: ofHit(({ io }) => io),
    prefetch: ofHit(({ prefetch }) => prefetch),
    read_line: ofHit(({ read_line }) => read_line),
  };
}

import { cat, lit, mux, type Bits, type Struct } from "../../../sim/index.ts";
import type { StormConfig } from "../options.ts";
import type { InWriteBack } from "./stages.ts";

type Size = Struct<typeof InWriteBack>["size"];
type ByteOrder = StormConfig["byteOrder"];

/** The lane of the addressed byte, counted from bits 7 to 0. */
const laneOf = (offset: Bits<2>, order: ByteOrder): Bits<2> => (order === "big" ? offset.not() : offset);

/** A store's data, repeated in every lane, and the lanes that it writes. */
export function storeLanes(data: Bits<32>, size: Size, offset: Bits<2>, order: ByteOrder) {
  const lane = laneOf(offset, order);
  return {
    data: size.select({ byte: data.slice(7, 0).repeat(4), half: data.slice(15, 0).repeat(2) }, data),
    lanes: size.select({ byte: lit(4, 1).shl(lane), half: mux(lane.msb(), lit(4, 0b1100), 0b0011) }, 0b1111),
  };
}

/** What a load makes of the word that holds its address. An unaligned word is rotated right. */
export function loadedValue(word: Bits<32>, size: Size, offset: Bits<2>, order: ByteOrder): Bits<32> {
  const lane = laneOf(offset, order);
  const byte = word.shr(cat(lane, lit(3, 0))).slice(7, 0);
  const half = mux(lane.msb(), word.slice(31, 16), word.slice(15, 0));
  const rotation = cat(offset, lit(3, 0));
  return size.select({
    word: word.shr(rotation).or(word.shl(rotation.neg())),
    half: half.zext(32),
    signedByte: byte.sext(32),
    signedHalf: half.sext(32),
    byte: byte.zext(32),
    listed: word,
  });
}

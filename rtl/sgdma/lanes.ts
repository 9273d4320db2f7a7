import { cat, lit, pick, type Bits } from "../../sim/index.ts";

/** The bytes of a beat with this size code. */
export const bytesOf = (size: Bits): Bits<16> => lit(16, 1).shl(size);

/** The controller's address counters carry no further than bit 15. */
export const advance = (address: Bits<32>, bytes: Bits<16>): Bits<32> =>
  cat(address.slice(31, 16), address.slice(15, 0).add(bytes));

/**
 * Turns the lanes of a beat between the order of addresses and that of the bus. A narrow beat stays in the low lanes:
 *
 *     big-endian, 2 bytes of 4:   . . b1 b0   <->   . . b0 b1
 */
export function busOrder(value: Bits, laneBits: number, size: Bits, bigEndian: boolean): Bits {
  if (!bigEndian) return value;
  const lanes = value.split(laneBits);
  const sizes = Array.from({ length: Math.log2(lanes.length) + 1 }, (_, code) => 2 ** code);
  return pick(
    size,
    sizes.map((bytes) => cat(...lanes.slice(0, bytes)).zext(value.width)),
  );
}

/** A bit for each of the lowest `bytes` lanes. */
export const lowLanes = (lanes: number, bytes: Bits): Bits => lit(lanes, 0).not().shl(bytes).not();

/** One value from a list of bits or fields, the first lowest. */
export const gather = (parts: readonly Bits[]): Bits => cat(...parts.toReversed());

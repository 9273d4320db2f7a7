import type { Arbitrary } from "fast-check";
import { cycleType } from "../../rtl/lib/wishbone/bundle.ts";
import { InputError } from "../../sim/index.ts";
import type { WishboneRequest } from "../models/wishbone/master-cycle.ts";
import { nextAddress } from "../models/wishbone/pins.ts";
import { fastCheck } from "./fast-check.ts";
import { list } from "./timing.ts";
import { bigBits, bits } from "./values.ts";

export interface WishboneTraffic {
  /** The bytes of the region to address. */
  readonly size: number;
  /** Its first byte: 0 by default. */
  readonly base?: number;
  /** 32 by default. */
  readonly dataWidth?: number;
  /** The most transfers in a cycle: 8 by default. */
  readonly maxBeats?: number;
  /** `false` gives classic cycles only. */
  readonly bursts?: boolean;
}

const burstForms = [
  ...[0, 1, 2, 3].map((bte) => ({ cti: cycleType.incrementing, bte })),
  { cti: cycleType.constant, bte: 0 },
];

/**
 * The requests of one bus cycle, for a master's `cycle`: classic reads and writes, or a burst of any kind. Addresses
 * gather at both ends of the region, so that reads meet earlier writes. Shrinks towards one read of the first word.
 */
export function wishbone({
  size,
  base = 0,
  dataWidth = 32,
  maxBeats = 8,
  bursts = true,
}: WishboneTraffic): Arbitrary<WishboneRequest[]> {
  const lanes = dataWidth / 8;
  if (![1, 2, 4, 8, 16, 32].includes(lanes))
    throw new InputError(`arb.wishbone: dataWidth must be 8, 16, 32, 64, 128 or 256, but is ${dataWidth}.`);
  if (!(size > 0 && size % lanes === 0 && base >= 0 && base % lanes === 0))
    throw new InputError(`arb.wishbone: base (${base}) and size (${size}) must be whole words of ${lanes} bytes.`);
  const fc = fastCheck();
  const last = size / lanes - 1;
  const near = fc.nat(Math.min(last, 3));
  const addresses = fc
    .oneof(
      { withCrossShrink: true },
      near,
      near.map((index) => last - index),
      fc.nat(last),
    )
    .map((index) => base + index * lanes);
  const data: Arbitrary<number | bigint> = dataWidth > 32 ? bigBits(dataWidth) : bits(dataWidth);
  const allLanes = 2 ** lanes - 1;
  const sel = fc.oneof({ withCrossShrink: true }, fc.constant(allLanes), fc.integer({ min: 1, max: allLanes }));
  const beats = { minLength: 1, maxLength: maxBeats };

  const transfer = fc
    .tuple(addresses, fc.boolean(), data, sel)
    .map(([address, writes, word, lanesOn]) => (writes ? { address, data: word, sel: lanesOn } : { address }));
  const classic = fc.oneof({ withCrossShrink: true }, fc.tuple(transfer), list(transfer, beats));
  const burst = fc
    .tuple(addresses, fc.constantFrom(...burstForms), fc.boolean(), list(data, beats), sel)
    .map(([start, { cti, bte }, writes, words, lanesOn]) => {
      const path = [start];
      while (path.length < words.length) {
        const next = nextAddress(path[path.length - 1], cti, bte, lanes);
        if (next < base || next >= base + size) break;
        path.push(next);
      }
      return path.map((address, beat) => ({
        address,
        ...(writes ? { data: words[beat], sel: lanesOn } : {}),
        cti: beat === path.length - 1 ? cycleType.end : cti,
        bte,
      }));
    });
  return bursts ? fc.oneof({ withCrossShrink: true }, classic, burst) : classic;
}

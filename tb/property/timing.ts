import type { Arbitrary } from "fast-check";
import { InputError, picoseconds, type Duration } from "../../sim/index.ts";
import { fastCheck } from "./fast-check.ts";

/** Options for `sim.clock`, in picoseconds. */
export interface ClockTiming {
  readonly period: number;
  readonly phase: number;
}

/**
 * Two clocks, either of which may be up to `maxRatio` (10) times slower than `period` (10 ns), with any phase. Equal,
 * nearly equal and whole ratios, and coincident edges, are common. Shrinks towards two equal clocks.
 */
export function clockPair({
  period = "10ns",
  maxRatio = 10,
}: { readonly period?: Duration; readonly maxRatio?: number } = {}): Arbitrary<[ClockTiming, ClockTiming]> {
  if (!(maxRatio >= 1 && maxRatio < Infinity))
    throw new InputError(`arb.clockPair: maxRatio must be a number from 1 up, but is ${maxRatio}.`);
  const fc = fastCheck();
  const fast = picoseconds(period);
  const room = Math.floor(fast * (maxRatio - 1));
  const whole = fc.nat(Math.floor(maxRatio) - 1).map((times) => times * fast);
  const longerBy = fc.oneof(
    { withCrossShrink: true },
    whole,
    fc.nat(Math.min(room, Math.ceil(fast / 16))),
    fc.nat(room),
  );
  const phases = fc.oneof({ withCrossShrink: true }, fc.constantFrom(0, 500), fc.nat(999));
  return fc.tuple(longerBy, phases, fc.boolean()).map(([extra, thousandths, swapped]) => {
    const first = { period: fast, phase: 0 };
    // At 0 thousandths, the slow clock first rises together with the fast one.
    const toAlign = (fast - ((Math.floor((fast + extra) / 2) - Math.floor(fast / 2)) % fast)) % fast;
    const second = { period: fast + extra, phase: (toAlign + Math.floor((fast * thousandths) / 1000)) % fast };
    return swapped ? [second, first] : [first, second];
  });
}

/**
 * Numbers of cycles to wait, of up to `max` (8), to be used in a loop: see `looping`. Full speed, rare pauses and heavy
 * stalling are all common. Shrinks towards none.
 */
export function stalls({ max = 8, maxLength = 16 } = {}): Arbitrary<number[]> {
  const fc = fastCheck();
  const rare = fc.oneof({ withCrossShrink: true }, { arbitrary: fc.constant(0), weight: 3 }, fc.nat(max));
  return fc.oneof(
    list(rare, { maxLength }),
    list(fc.nat(max), { maxLength }),
    list(fc.nat(Math.min(max, 1)), { maxLength }),
  );
}

/** Returns a function that gives the numbers one by one, over and over; 0 if there are none. */
export function looping(numbers: readonly number[]): () => number {
  let next = 0;
  return () => (numbers.length === 0 ? 0 : numbers[next++ % numbers.length]);
}

/** A list that really reaches `maxLength` (50); fast-check's own arrays stay near 10 entries whatever their limit. */
export const list = <T>(
  entry: Arbitrary<T>,
  {
    minLength = 0,
    maxLength = Math.max(50, minLength),
  }: { readonly minLength?: number; readonly maxLength?: number } = {},
): Arbitrary<T[]> => fastCheck().array(entry, { minLength, maxLength, size: "max" });

/** A seed, for `metastability`, `randomize` or a model. It does not shrink. */
export const seed = (): Arbitrary<number> => fastCheck().noShrink(fastCheck().noBias(fastCheck().nat()));

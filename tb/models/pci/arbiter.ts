import { InputError } from "../../../sim/index.ts";
import { checkProbability, seededRandom } from "../random.ts";
import type { PciBus } from "./bus.ts";
import { isIdle, type PciAgent } from "./lines.ts";

/** The options of `pciArbiter`. */
export interface PciArbiterOptions {
  /** Whether the last master keeps GNT# while nobody asks; true by default. */
  readonly parks?: boolean;
  /** The chance in each clock that it takes GNT# away for no reason. */
  readonly withdrawals?: number;
  readonly seed?: number;
}

/** Serves the masters of a bus in turn. While the result's `paused` is set, it grants nothing. */
export function pciArbiter(bus: PciBus, options: PciArbiterOptions = {}): { paused: boolean } {
  const { parks = true, withdrawals = 0, seed } = options;
  checkProbability("withdrawals", withdrawals);
  if (bus.arbitrate !== undefined) throw new InputError("This PCI bus has an arbiter already.");
  const random = seededRandom(seed);
  const controls = { paused: false };
  let owner: PciAgent | undefined;
  /** The master whose turn it is, and whether it has used it. */
  let [turn, served] = [-1, true];

  function choose(): PciAgent | undefined {
    const { agents, now, was } = bus;
    if (now.reset || controls.paused) return undefined;
    if (now.frame && !was.frame && owner?.requests === false) served = true;
    for (let step = served ? 1 : 0; step <= agents.length; step++) {
      const place = (turn + step) % agents.length;
      if (!agents[place].requests || agents[place].grant === undefined) continue;
      [turn, served] = [place, false];
      return agents[place];
    }
    return parks && turn >= 0 ? agents[turn] : undefined;
  }

  bus.arbitrate = () => {
    const wanted = random.chance(withdrawals) ? undefined : choose();
    if (wanted === owner) return;
    owner?.grant?.(false);
    // On an idle bus, a clock without a grant lets a parked master leave AD.
    owner = owner !== undefined && isIdle(bus.now) ? undefined : wanted;
    owner?.grant?.(true);
  };
  return controls;
}

import type { Plugin } from "../kernel/plugin.ts";
import { picoseconds, type Duration } from "../kernel/time.ts";
import type { Design } from "../netlist/design.ts";
import { SimulationError } from "../netlist/errors.ts";
import { cached } from "../netlist/walk.ts";
import { channelsOf, type Channel } from "./channels.ts";
import type { DomainOptions } from "./domains.ts";
import { Races } from "./metastability.ts";

export interface MetastabilityOptions {
  /** Lets each synchroniser bit resolve a cycle early or late when its input changes close to the edge. */
  readonly metastability?: DomainOptions & {
    readonly seed: number;
    /** How close, on each side of the edge. The default is a fifth of the receiving clock's period. */
    readonly window?: Duration;
  };
}

const known = new WeakMap<Design, Map<string, readonly Channel[]>>();

export function metastabilityPlugins({ metastability }: MetastabilityOptions): Plugin[] {
  if (metastability === undefined) return [];
  const { seed, window, sameDomain, inputs } = metastability;
  if (!Number.isSafeInteger(seed))
    throw new SimulationError(`metastability needs a whole number as its seed, as in { seed: 1 }, but got ${seed}.`);
  const span = window === undefined ? undefined : picoseconds(window);
  const attach: Plugin["attach"] = (kernel) => {
    const { design, deltas } = kernel;
    const byOptions = cached(known, design, () => new Map<string, readonly Channel[]>());
    const channels = cached(byOptions, JSON.stringify([sameDomain, inputs]), () =>
      channelsOf(design, { sameDomain, inputs }),
    );
    deltas.watchers = [...deltas.watchers, ...channels.map((channel) => new Races(kernel, channel, seed, span))];
    return undefined;
  };
  return [{ attach }];
}

import type { Passes } from "./compiled/passes/switches.ts";
import { coveragePlugins } from "./coverage/plugin.ts";
import { metastabilityPlugins, type MetastabilityOptions } from "./crossings/plugin.ts";
import type { Plugin } from "./kernel/plugin.ts";
import type { Snapshot } from "./kernel/simulation.ts";
import { mutationPlugins } from "./mutation/plugin.ts";
import { wavePlugins, type WaveOptions } from "./waves/plugin.ts";

/** The fast engine without X, or the slow one with it. */
export type EngineName = "compiled" | "reference";

/** The options of `simulate`. */
export interface SimulateOptions extends WaveOptions, MetastabilityOptions {
  /** `"compiled"` (the default) is fast and has no X; `"reference"` has X and is the definition. */
  readonly engine?: EngineName;
  /** A seed: on the compiled engine, state without `init` then starts as noise, not 0. */
  readonly randomize?: number;
  /** Starts from a snapshot of the same module, at time 0. */
  readonly from?: Snapshot;
  /** Ends the simulation, which then rejects. Pass vitest's `signal` to stop with a test that times out. */
  readonly signal?: AbortSignal;
  /** @internal */
  readonly plugins?: readonly Plugin[];
  /** @internal Switches optimisations of the compiled engine off. */
  readonly passes?: Partial<Passes>;
}

/** All that the options add to a simulation. */
export function pluginsFor(options: SimulateOptions): readonly Plugin[] {
  return [
    ...mutationPlugins(),
    ...coveragePlugins(),
    ...metastabilityPlugins(options),
    ...wavePlugins(options),
    ...(options.plugins ?? []),
  ];
}

import type { SimulateOptions } from "../../sim/index.ts";
import type { Plugin } from "../../sim/kernel/plugin.ts";

/** Anything that passes these options on to `simulate`. */
export type Run = (options: SimulateOptions) => Promise<unknown>;

/** Runs with a plugin, and ends quietly once a simulation has had `steps` time steps. */
export async function runBounded(run: Run, plugin: Plugin, steps: number): Promise<void> {
  let stopped = false;
  const limit: Plugin = {
    attach(kernel) {
      let taken = 0;
      return {
        afterTimeStep() {
          if (kernel.ended || ++taken < steps) return;
          stopped = true;
          throw new Error(`The simulation was stopped after ${steps} time steps.`);
        },
      };
    },
  };
  try {
    await run({ plugins: [plugin, limit] });
  } catch (error) {
    // The run may have wrapped the error that stopped it.
    if (!stopped) throw error;
  }
}

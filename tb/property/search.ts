import { performance } from "node:perf_hooks";
import { setImmediate } from "node:timers";
import type { Arbitrary, RunDetails } from "fast-check";
import { InputError } from "../../sim/index.ts";
import { fastCheck } from "./fast-check.ts";
import type { Settings } from "./settings.ts";

/** The smallest failing case that was found. */
export interface Counterexample<Case> {
  readonly values: Case;
  readonly error: unknown;
  readonly runs: number;
  readonly shrinks: number;
  /** Whether shrinking met its limit. */
  readonly cutShort: boolean;
  readonly path: string;
}

/** Milliseconds for which a series of short simulations may keep time-outs and Ctrl-C waiting. */
const turnLength = 20;

/** Tries cases until one fails, and shrinks that. Rejects, and starts no more, once `signal` is aborted. */
export async function search<Case>(
  cases: Arbitrary<Case>,
  run: (values: Case) => Promise<unknown>,
  { runs, seed, shrinks, path }: Settings,
  signal: AbortSignal,
): Promise<Counterexample<Case> | undefined> {
  const fc = fastCheck();
  let turnStart = performance.now();
  let shrinksLeft = Infinity;
  const details = await new Promise<RunDetails<[Case]>>((resolve, reject) => {
    const property = fc.asyncProperty(cases, async (values) => {
      if (performance.now() - turnStart > turnLength) {
        await new Promise((resume) => setImmediate(resume));
        turnStart = performance.now();
      }
      if (shrinksLeft-- <= 0) return true;
      try {
        signal.throwIfAborted();
        await run(values);
        return true;
      } catch (error) {
        // fast-check would take any answer as a verdict on the case, so it gets none.
        if (signal.aborted) return new Promise<never>(() => reject(signal.reason));
        if (!fc.PreconditionFailure.isFailure(error)) shrinksLeft = Math.min(shrinksLeft, shrinks);
        throw error;
      }
    });
    fc.check(property, { numRuns: runs, seed, path, endOnFailure: shrinks === 0 }).then(resolve, reject);
  });
  if (!details.failed) return undefined;
  if (details.counterexample === null || details.counterexamplePath === null)
    throw new InputError(`Only ${details.numRuns} of ${runs} cases ran: fc.pre() turned ${details.numSkips} away.`);
  return {
    values: details.counterexample[0],
    error: details.errorInstance,
    runs: details.numRuns,
    shrinks: details.numShrinks,
    cutShort: shrinksLeft < 0,
    path: details.counterexamplePath,
  };
}

import { inspect, isDeepStrictEqual } from "node:util";
import { SimulationError, type Simulation } from "../../sim/index.ts";

/** Compares what a design does with what a model says. Its functions may be passed on as callbacks. */
export interface Scoreboard<T> {
  readonly expect: (item: T) => void;
  /** Throws unless the item is deeply equal to the oldest one expected. */
  readonly observe: (item: T) => void;
  /** Throws if an expected item has not been observed. */
  readonly finish: () => void;
  /** Resumes once nothing is expected any more. */
  readonly drained: () => Promise<void>;
  readonly matched: number;
}

/** The options of `scoreboard`. */
export interface ScoreboardOptions<T> {
  /** For messages. */
  readonly name?: string;
  /** Order then counts only among items with the same key, such as a channel or a tag. */
  readonly key?: (item: T) => number | string;
}

const show = (item: unknown): string => inspect(item, { breakLength: Infinity, depth: 4 });

/** An item must be expected before it is observed. */
export function scoreboard<T>(
  sim: Simulation,
  { name = "the scoreboard", key = () => 0 }: ScoreboardOptions<T> = {},
): Scoreboard<T> {
  const queues = new Map<number | string, T[]>();
  const emptied = sim.event(`${name} to drain`);
  let matched = 0;
  const failure = (problem: string): Error =>
    new SimulationError(`At ${sim.now / 1000} ns, after ${matched} matches, ${name} ${problem}.`);
  return {
    get matched() {
      return matched;
    },
    expect(item) {
      const queue = queues.get(key(item));
      if (queue === undefined) queues.set(key(item), [item]);
      else queue.push(item);
    },
    observe(item) {
      const queue = queues.get(key(item));
      if (queue === undefined) throw failure(`expected nothing, but got ${show(item)}`);
      if (!isDeepStrictEqual(item, queue[0])) throw failure(`expected ${show(queue[0])}, but got ${show(item)}`);
      matched++;
      queue.shift();
      if (queue.length === 0) queues.delete(key(item));
      if (queues.size === 0) emptied.fire();
    },
    finish() {
      const missing = [...queues.values()].flat();
      if (missing.length > 0) throw failure(`still expects ${missing.length}, first ${show(missing[0])}`);
    },
    async drained() {
      while (queues.size > 0) await emptied.wait();
    },
  };
}

import type { Simulation } from "../../sim/index.ts";

/** Hands values from a model to tasks, in order. */
export interface Mailbox<T> {
  put(value: T): void;
  /** The oldest value not yet taken; waits if there is none. */
  take(): Promise<T>;
}

export function mailbox<T>(sim: Simulation, name: string): Mailbox<T> {
  const values: T[] = [];
  let taken = 0;
  const arrived = sim.event(name);
  return {
    put(value) {
      values.push(value);
      arrived.fire();
    },
    async take() {
      while (taken === values.length) await arrived.wait();
      const value = values[taken++];
      if (taken === values.length) values.length = taken = 0;
      return value;
    },
  };
}

/** Returns a function that runs jobs one after another, in the order of the calls, so that tasks can share a driver. */
export function oneAtATime(): <T>(job: () => Promise<T>) => Promise<T> {
  let unfinished = 0;
  let last: Promise<unknown> = Promise.resolve();
  const finish = (): void => void unfinished--;
  return (job) => {
    const result = unfinished++ === 0 ? job() : last.then(job);
    last = result.then(finish, finish);
    // A promise of its own, so that a failure which nothing awaits is still reported.
    return result.then();
  };
}

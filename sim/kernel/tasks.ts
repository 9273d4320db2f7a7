import { nextTick } from "node:process";
import { promiseHooks } from "node:v8";
import { formatTime } from "./time.ts";

/** Hears when a wait gains its first listener. */
export interface WaitOwner {
  onAwaited(): void;
}

/** A promise that the simulator settles, and that knows whether anything awaits it. */
export class Wait<T> extends Promise<T> {
  awaited = false;
  /** False once it is settled. */
  pending = true;
  readonly resolve: (value: T | PromiseLike<T>) => void;

  constructor(
    readonly owner: WaitOwner,
    private readonly action: string,
    private readonly subject: string,
    private readonly since: number,
  ) {
    let resolve!: (value: T | PromiseLike<T>) => void;
    super((given) => (resolve = given));
    this.resolve = resolve;
  }

  describe(): string {
    return `${this.action} ${this.subject} (begun at ${formatTime(this.since)})`;
  }
}

// `await` and `then` both read `constructor`. Answering `Promise` also keeps `await` on its fast path.
void Object.defineProperty(Wait.prototype, "constructor", {
  get(this: Wait<unknown>) {
    if (this.awaited === false) {
      this.awaited = true;
      if (this.pending) this.owner.onAwaited();
    }
    return Promise;
  },
});

const settled = Promise.resolve();

/** Returns a function that has `callback` called once no task can run: a tick queued by a microtask follows them all. */
export function whenTasksRest(callback: () => void): () => void {
  const queueTick = (): void => nextTick(callback);
  return () => void settled.then(queueTick);
}

/** Notes whether any promise is made or settled, until it is stopped. */
export function watchPromises(): { readonly used: boolean; stop(): void } {
  const note = (): void => void (watch.used = true);
  const stop = promiseHooks.createHook({ init: note, settled: note });
  const watch = { used: false, stop: (): void => void stop() };
  return watch;
}

import { performance } from "node:perf_hooks";
import type { RunningClock } from "./clock.ts";
import type { Watcher } from "./deltas.ts";
import type { Capture, Engine } from "./engine.ts";
import type { Monitor } from "./plugin.ts";
import { follows, idleFallOf, watchersOf } from "./watched-clocks.ts";

const needsEveryStep = (monitor: Monitor): boolean =>
  monitor.afterTimeStep !== undefined || monitor.beforeDelta !== undefined;

/** Lets the engine run the clocks by itself, up to the first time step that needs JavaScript. */
export class Sprinter {
  /** Adapts so that a sprint takes a few milliseconds: V8 swaps in optimised code only between calls. */
  #maxSteps = 256;
  /** After a refusal it is not asked again for a period. */
  #notBefore = -1;
  #watchers: readonly Watcher[] = [];
  /** Clocks and monitors are only ever added, so their number tells of a change. */
  #members = 0;
  /** The clocks of which the watchers must see every edge. */
  #watchedClocks: RunningClock[] = [];

  constructor(
    private readonly engine: Engine,
    private readonly clocks: readonly RunningClock[],
    private readonly monitors: readonly Monitor[],
  ) {}

  /** Returns the time reached, or -1 if no sprint from `nextEdge` on would be worth its start. */
  run(now: number, nextEdge: number, nextTimer: number): number {
    // Most calls end here or at the next return, so this part allocates nothing.
    if (nextEdge <= this.#notBefore) return -1;
    const { clocks, engine } = this;
    let shortest = Infinity;
    for (let index = 0; index < clocks.length; index++) shortest = Math.min(shortest, clocks[index].period);
    const worthwhile = nextEdge + 2 * shortest;

    let before = Math.min(nextTimer, Number.MAX_SAFE_INTEGER);
    for (let index = 0; index < this.#watchedClocks.length; index++)
      before = Math.min(before, this.#watchedClocks[index].nextEdge);
    for (let index = 0; index < clocks.length && before >= worthwhile; index++)
      before = Math.min(before, clocks[index].firstNeededEdge());
    if (before < worthwhile || engine.sprint === undefined) {
      this.#notBefore = nextEdge + shortest;
      return -1;
    }

    let capture: Capture | undefined;
    for (const monitor of this.monitors.filter(needsEveryStep)) {
      before = Math.min(before, monitor.idleBefore ?? 0);
      capture ??= monitor.sprintCapture;
    }
    if (before < worthwhile) return -1;
    const gates = clocks.flatMap((clock) => clock.gates());
    for (const clock of clocks)
      if (gates.some((gate) => follows(gate, clock))) before = Math.min(before, clock.nextEdge);
    if (before < worthwhile) return -1;

    const watched = [...gates, ...this.#watchers.flatMap(({ nodes }) => nodes)];
    const started = performance.now();
    const reached = engine.sprint({ now, clocks, before, maxSteps: this.#maxSteps, watched, capture });
    const milliseconds = performance.now() - started;
    if (milliseconds < 1) this.#maxSteps = Math.min(this.#maxSteps * 2, 2 ** 15);
    else if (milliseconds > 5) this.#maxSteps = Math.ceil(this.#maxSteps / 2);
    return reached;
  }

  /** Must come before each time step: works out again, if need be, which edges the watchers and monitors must see. */
  follow(watchers: readonly Watcher[]): void {
    const { clocks, engine, monitors } = this;
    if (watchers === this.#watchers && clocks.length + monitors.length === this.#members) return;
    this.#watchers = watchers;
    this.#members = clocks.length + monitors.length;
    this.#watchedClocks = clocks.filter((clock) => watchersOf(clock, watchers).length > 0);
    for (const clock of clocks)
      clock.idleFall = monitors.some(needsEveryStep) ? undefined : idleFallOf(clock, engine, watchers);
  }
}

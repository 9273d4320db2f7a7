import { performance } from "node:perf_hooks";
import type { Expr } from "../netlist/expression.ts";
import { cached, postOrder } from "../netlist/walk.ts";
import type { RunningClock } from "./clock.ts";
import type { Watcher } from "./deltas.ts";
import type { Capture, Engine } from "./engine.ts";
import type { Monitor } from "./plugin.ts";

const leaves = new WeakMap<Expr, ReadonlySet<Expr>>();

/** Whether a value follows a clock through combinational logic. */
const follows = (node: Expr, { input }: RunningClock): boolean =>
  cached(leaves, node, () => new Set(postOrder([node]).filter(({ op }) => op === "signal"))).has(input);

const needsEveryStep = (monitor: Monitor): boolean =>
  monitor.afterTimeStep !== undefined || monitor.beforeDelta !== undefined;

/** Lets the engine run the clocks by itself, up to the first time step that needs JavaScript. */
export class Sprinter {
  /** Adapts so that a sprint takes a few milliseconds: V8 swaps in optimised code only between calls. */
  #maxSteps = 256;
  /** After a refusal it is not asked again for a period. */
  #notBefore = -1;
  #watchers: readonly Watcher[] = [];
  #clockCount = 0;
  /** The clocks of which the watchers must see every edge. */
  #watchedClocks: RunningClock[] = [];

  constructor(
    private readonly engine: Engine,
    private readonly clocks: readonly RunningClock[],
    private readonly monitors: readonly Monitor[],
  ) {}

  /** Returns the time reached, or -1 if no sprint from `nextEdge` on would be worth its start. */
  run(now: number, nextEdge: number, nextTimer: number, watchers: readonly Watcher[]): number {
    // Most calls end here or at the next return, so this part allocates nothing.
    if (nextEdge <= this.#notBefore) return -1;
    const { clocks, engine } = this;
    let shortest = Infinity;
    for (let index = 0; index < clocks.length; index++) shortest = Math.min(shortest, clocks[index].period);
    const worthwhile = nextEdge + 2 * shortest;

    if (watchers !== this.#watchers || clocks.length !== this.#clockCount) this.#noteWatchers(watchers);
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

    const watched = [...gates, ...watchers.flatMap(({ nodes }) => nodes)];
    const started = performance.now();
    const reached = engine.sprint({ now, clocks, before, maxSteps: this.#maxSteps, watched, capture });
    const milliseconds = performance.now() - started;
    if (milliseconds < 1) this.#maxSteps = Math.min(this.#maxSteps * 2, 2 ** 15);
    else if (milliseconds > 5) this.#maxSteps = Math.ceil(this.#maxSteps / 2);
    return reached;
  }

  #noteWatchers(watchers: readonly Watcher[]): void {
    this.#watchers = watchers;
    this.#clockCount = this.clocks.length;
    this.#watchedClocks = this.clocks.filter((clock) =>
      watchers.some(({ nodes }) => nodes.some((node) => follows(node, clock))),
    );
  }
}

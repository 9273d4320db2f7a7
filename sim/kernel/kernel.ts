import { performance } from "node:perf_hooks";
import { setImmediate } from "node:timers";
import type { Design } from "../netlist/design.ts";
import { SimulationError } from "../netlist/errors.ts";
import type { Expr } from "../netlist/expression.ts";
import { cached, postOrder } from "../netlist/walk.ts";
import type { RunningClock } from "./clock.ts";
import { Deltas } from "./deltas.ts";
import type { Capture, Engine, Writer } from "./engine.ts";
import type { Monitor } from "./plugin.ts";
import { Wait, whenTasksRest, type WaitOwner } from "./tasks.ts";
import { formatTime } from "./time.ts";

/** Milliseconds for which a simulation may keep timers, I/O and Ctrl-C waiting. */
const turnLength = 20;

const inputsOfNodes = new WeakMap<Expr, ReadonlySet<Expr>>();
/** The state that a value depends on through combinational logic. */
const leavesOf = (node: Expr): ReadonlySet<Expr> =>
  cached(inputsOfNodes, node, () => new Set(postOrder([node]).filter(({ op }) => op === "signal")));

/** Owns the time of one simulation, and moves it on whenever a task waits and none can run. */
export class Kernel implements WaitOwner {
  now = 0;
  ended = false;
  readonly deltas: Deltas;
  readonly clocks: RunningClock[] = [];
  readonly #monitors: Monitor[] = [];
  /** Latest first. */
  readonly #timers: { readonly time: number; readonly wait: Wait<void> }[] = [];
  #waits: Pick<Wait<unknown>, "pending" | "awaited" | "describe">[] = [];
  #pending = 0;
  #awaited = 0;
  #wokeTask = false;
  #scheduled = false;
  #timeHasStopped = false;
  #workSinceLook = 0;
  #turnStart = performance.now();
  #sprintSteps = 256;
  readonly #resumeSoon = whenTasksRest(() => this.#resume());

  constructor(
    readonly design: Design,
    readonly engine: Engine,
    /** Ends the simulation with an error. */
    readonly fail: (error: unknown) => void,
  ) {
    this.deltas = new Deltas(design, engine, this);
  }

  addMonitor(monitor: Monitor): void {
    this.#monitors.push(monitor);
    if (monitor.beforeDelta !== undefined)
      this.deltas.onDelta = () => this.#monitors.forEach((each) => each.beforeDelta?.());
  }

  checkRunning(what: string): void {
    if (this.ended) throw new SimulationError(`${what} was used after its simulation had ended. Is an await missing?`);
  }

  /** A failure of the circuit ends the simulation, even if the task that set it off catches the error. */
  write(writer: Writer, value: number | bigint): void {
    try {
      this.deltas.write(writer, value);
    } catch (error) {
      this.fail(error);
      throw error;
    }
  }

  newWait<T>(action: string, subject: string): Wait<T> {
    this.checkRunning(subject);
    const wait = new Wait<T>(this, action, subject, this.now);
    if (this.#waits.length > 2 * this.#pending + 32)
      this.#waits = this.#waits.filter((old) => old.pending || !old.awaited);
    this.#waits.push(wait);
    this.#pending++;
    return wait;
  }

  onAwaited(): void {
    this.#awaited++;
    this.#schedule();
  }

  finish<T>(wait: Wait<T>, value: T | PromiseLike<T>): void {
    wait.pending = false;
    this.#pending--;
    if (wait.awaited) this.#awaited--;
    this.#wokeTask = true;
    wait.resolve(value);
  }

  /** Ends a wait with what `result` returns or throws. */
  finishWith<T>(wait: Wait<T>, result: () => T): true {
    try {
      this.finish(wait, result());
    } catch (error) {
      this.finish(wait, Promise.reject(error));
    }
    return true;
  }

  sleep(picoseconds: number): Promise<void> {
    const wait = this.newWait<void>("wait() in", this.design.top.path);
    const time = this.now + picoseconds;
    this.#timers.splice(this.#timers.findLastIndex((timer) => timer.time > time) + 1, 0, { time, wait });
    return wait;
  }

  /** Stops time for good, and resolves once no task can run. */
  tasksAtRest(): Promise<void> {
    this.#timeHasStopped = true;
    return new Promise((resolve) => whenTasksRest(resolve)());
  }

  /** The checks at the end of the main task. */
  conclude(): void {
    const forgotten = this.#waits.find((wait) => !wait.awaited);
    if (forgotten !== undefined) throw new SimulationError(`${forgotten.describe()} was never awaited.`);
    this.deltas.endTimeStep();
  }

  /** Shows the monitors the last time step, however it ended, and closes them all. */
  close(): void {
    this.ended = true;
    const errors: unknown[] = [];
    for (const monitor of this.#monitors) {
      for (const step of [() => monitor.afterTimeStep?.(), () => monitor.close?.()]) {
        try {
          step();
        } catch (error) {
          errors.push(error);
        }
      }
    }
    this.engine.release();
    if (errors.length > 0) throw errors[0];
  }

  #schedule(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    this.#resumeSoon();
  }

  #resume(): void {
    this.#scheduled = false;
    if (this.ended || this.#timeHasStopped) return;
    try {
      if (this.#awaited === 0) return this.#flush();
      this.#wokeTask = this.deltas.ranProcess = false;
      // A process may have settled a promise of the user's own, so tasks get their turn after it too.
      while (!this.#wokeTask && !this.deltas.ranProcess && !this.ended) {
        if (this.#workSinceLook >= 1024 && this.#yieldedTurn()) return;
        this.#advance();
      }
      this.#schedule();
    } catch (error) {
      this.fail(error);
    }
  }

  #yieldedTurn(): boolean {
    this.#workSinceLook = 0;
    if (performance.now() - this.#turnStart < turnLength) return false;
    this.#flush();
    this.#scheduled = true;
    setImmediate(() => {
      this.#turnStart = performance.now();
      this.#resumeSoon();
    });
    return true;
  }

  #flush(): void {
    for (const monitor of this.#monitors) monitor.flush?.();
  }

  /** Closes the present time step and runs the next, or many. */
  #advance(): void {
    const timers = this.#timers;
    const nextTimer = timers.length > 0 ? timers[timers.length - 1].time : Infinity;
    let next = nextTimer;
    for (const clock of this.clocks) if (clock.nextEdge < next) next = clock.nextEdge;
    if (next > Number.MAX_SAFE_INTEGER) throw this.#deadlock(next);
    if (next > this.now) {
      this.deltas.endTimeStep();
      for (const monitor of this.#monitors) monitor.afterTimeStep?.();
      if (next < nextTimer && this.#sprinted(next, nextTimer)) return;
    }
    this.#workSinceLook += this.engine.sprint === undefined ? 64 : 1;
    this.now = next;
    let rose = 0;
    const { clocks } = this;
    for (let index = 0; index < clocks.length; index++) {
      if (clocks[index].nextEdge === next && clocks[index].toggle()) rose++;
    }
    if (rose > 0)
      for (const clock of clocks) if (clock.level === 1 && clock.nextEdge - clock.highTime === next) clock.serveWaits();
    this.deltas.settle();
    for (let timer = timers.at(-1); timer?.time === next; timer = timers.at(-1)) {
      timers.pop();
      this.finish(timer.wait, undefined);
    }
  }

  /** Lets the engine run the clocks by itself, up to the first time step that needs JavaScript. */
  #sprinted(next: number, nextTimer: number): boolean {
    if (this.engine.sprint === undefined) return false;
    const { clocks } = this;
    const watched: Expr[] = [];
    let before = nextTimer;
    let shortest = Infinity;
    for (const clock of clocks) {
      before = Math.min(before, clock.firstNeededEdge(watched));
      shortest = Math.min(shortest, clock.period);
    }
    // A short sprint costs more to start than it saves.
    const worthwhile = next + 2 * shortest;
    if (before < worthwhile) return false;
    let capture: Capture | undefined;
    for (const monitor of this.#monitors.filter(needsEveryStep)) {
      before = Math.min(before, monitor.idleBefore ?? 0);
      capture ??= monitor.sprintCapture;
    }
    if (before < worthwhile) return false;
    for (const watcher of this.deltas.watchers) {
      for (const node of watcher.nodes) watched.push(node);
    }
    for (const node of watched) {
      for (const clock of clocks)
        if (node === clock.input || leavesOf(node).has(clock.input)) before = Math.min(before, clock.nextEdge);
      if (before < worthwhile) return false;
    }
    const started = performance.now();
    this.now = this.engine.sprint({
      now: this.now,
      clocks,
      before: Math.min(before, Number.MAX_SAFE_INTEGER),
      maxSteps: this.#sprintSteps,
      watched,
      capture,
    });
    const took = performance.now() - started;
    this.#sprintSteps =
      took < 1
        ? Math.min(this.#sprintSteps * 2, 1 << 15)
        : took > 5
          ? Math.ceil(this.#sprintSteps / 2)
          : this.#sprintSteps;
    this.#workSinceLook = Infinity;
    this.deltas.settle();
    return true;
  }

  #deadlock(next: number): SimulationError {
    if (next !== Infinity) return new SimulationError(`Time has reached its limit of 2^53 ps, about 2.5 hours.`);
    const stuck = this.#waits.filter((wait) => wait.pending && wait.awaited).map((wait) => `  ${wait.describe()}`);
    return new SimulationError(
      `Deadlock at ${formatTime(this.now)}: no clock runs and no timer is set, so nothing can end\n${stuck.join("\n")}`,
    );
  }
}

const needsEveryStep = (monitor: Monitor): boolean =>
  monitor.afterTimeStep !== undefined || monitor.beforeDelta !== undefined;

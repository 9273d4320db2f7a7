import { performance } from "node:perf_hooks";
import { setImmediate } from "node:timers";
import type { Design } from "../netlist/design.ts";
import { SimulationError } from "../netlist/errors.ts";
import type { MemoryNode } from "../netlist/expression.ts";
import type { RunningClock } from "./clock.ts";
import { Deltas } from "./deltas.ts";
import type { Engine, Writer } from "./engine.ts";
import type { Monitor } from "./plugin.ts";
import { Sprinter } from "./sprinter.ts";
import { Wait, watchPromises, whenTasksRest, type WaitOwner } from "./tasks.ts";
import { formatTime } from "./time.ts";

/** Milliseconds for which a simulation may keep timers, I/O and Ctrl-C waiting. */
const turnLength = 20;
const idleTurnsBeforeWatching = 32;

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
  /** Turns in a row in which a process ran but the kernel woke no task. */
  #idleTurns = 0;
  readonly #sprinter: Sprinter;
  readonly #resumeSoon = whenTasksRest(() => this.#resume());

  constructor(
    readonly design: Design,
    readonly engine: Engine,
    /** Ends the simulation with an error. */
    readonly fail: (error: unknown) => void,
  ) {
    this.deltas = new Deltas(design, engine, this);
    this.#sprinter = new Sprinter(engine, this.clocks, this.#monitors);
  }

  addMonitor(monitor: Monitor): void {
    this.#monitors.push(monitor);
    if (monitor.beforeDelta !== undefined)
      this.deltas.onDelta = () => this.#monitors.forEach((each) => each.beforeDelta?.());
    if (monitor.afterDeltas !== undefined)
      this.deltas.onSettled = () => this.#monitors.forEach((each) => each.afterDeltas?.());
  }

  reportLoad(memory: MemoryNode, start: number, values: readonly (number | bigint)[]): void {
    for (const monitor of this.#monitors) monitor.afterLoad?.(memory, start, values);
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
      if (this.#awaited === 0) this.#flush();
      else if (this.#runUntilTasksMay()) this.#schedule();
    } catch (error) {
      this.fail(error);
    }
  }

  /** Runs time steps until one may have woken a task. Returns false if it gave way to the event loop instead. */
  #runUntilTasksMay(): boolean {
    const { deltas } = this;
    // A process may settle a promise of the user's own, so tasks get a turn after each. Where that has long been for
    // nothing, it is cheaper to have V8 report any use of a promise.
    const promises = this.#idleTurns > idleTurnsBeforeWatching ? watchPromises() : undefined;
    this.#wokeTask = deltas.ranProcess = false;
    try {
      while (!this.#wokeTask && !this.ended && !(promises === undefined ? deltas.ranProcess : promises.used)) {
        if (this.#workSinceLook >= 1024 && this.#yieldedTurn()) return false;
        this.#advance();
      }
    } finally {
      promises?.stop();
    }
    this.#idleTurns = this.#wokeTask || promises !== undefined ? 0 : this.#idleTurns + 1;
    return true;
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
    const { clocks } = this;
    const monitors = this.#monitors;
    this.#sprinter.follow(this.deltas.watchers);
    let next = nextTimer;
    for (let index = 0; index < clocks.length; index++) next = Math.min(next, clocks[index].nextBusyEdge());
    if (next > Number.MAX_SAFE_INTEGER) throw this.#deadlock(next);
    if (next > this.now) {
      this.deltas.endTimeStep();
      for (let index = 0; index < monitors.length; index++) monitors[index].afterTimeStep?.();
      const reached = next < nextTimer ? this.#sprinter.run(this.now, next, nextTimer) : -1;
      if (reached >= 0) {
        this.now = reached;
        this.#workSinceLook = 1024;
        return this.deltas.settle();
      }
    }
    this.#workSinceLook += this.engine.sprint === undefined ? 64 : 1;
    this.now = next;
    for (let index = 0; index < clocks.length; index++) clocks[index].toggleIfDue();
    for (let index = 0; index < clocks.length; index++) clocks[index].serveWaits();
    this.deltas.settle();
    while (timers.length > 0 && timers[timers.length - 1].time === next) {
      this.finish(timers[timers.length - 1].wait, undefined);
      timers.pop();
    }
  }

  #deadlock(next: number): SimulationError {
    if (next !== Infinity) return new SimulationError(`Time has reached its limit of 2^53 ps, about 2.5 hours.`);
    const stuck = this.#waits.filter((wait) => wait.pending && wait.awaited).map((wait) => `  ${wait.describe()}`);
    return new SimulationError(
      `Deadlock at ${formatTime(this.now)}: no clock runs and no timer is set, so nothing can end\n${stuck.join("\n")}`,
    );
  }
}

import type { Design } from "../netlist/design.ts";
import { SimulationError } from "../netlist/errors.ts";
import { RunningClock, type Clock, type ClockOptions } from "./clock.ts";
import { changeDetector, edgeDetector, type Watcher } from "./deltas.ts";
import type { SavedState } from "./engine.ts";
import type { Kernel } from "./kernel.ts";
import { findMemory, findSignal } from "./lookup.ts";
import { memoryProbe, type MemoryProbe } from "./memory-probe.ts";
import { Probe, type InputPort } from "./probe.ts";
import type { Wait } from "./tasks.ts";
import { picoseconds, type Duration } from "./time.ts";

/** Lets a process or a task wake other tasks. */
export interface SimulationEvent<T = void> {
  /** Resumes at the next `fire`, with its value. */
  wait(): Promise<T>;
  fire(value: T): void;
}

/** The circuit's state at one instant, for `simulate`'s `from`. It holds no time, clocks, tasks or models. */
export class Snapshot {
  /** @internal */
  constructor(
    /** @internal */
    readonly design: Design,
    /** @internal */
    readonly engineKind: unknown,
    /** @internal */
    readonly state: SavedState,
  ) {}
}

/** The testbench's handle on one running simulation. */
export class Simulation {
  readonly #kernel: Kernel;

  /** @internal */
  constructor(kernel: Kernel) {
    this.#kernel = kernel;
  }

  /** The time in picoseconds. */
  get now(): number {
    return this.#kernel.now;
  }

  /** Starts a clock on an input. It starts low and first rises after half a period. */
  clock(port: InputPort<1>, options: ClockOptions): Clock {
    const kernel = this.#kernel;
    const { outside } = port.signal;
    if (port.width !== 1 || outside === undefined || outside.enable !== undefined) {
      throw new SimulationError(`A clock needs an input of 1 bit, which ${port.path} is not.`);
    }
    if (kernel.clocks.some((other) => other.input === outside.value && other.nextEdge !== Infinity)) {
      throw new SimulationError(`${port.path} has a running clock already. Stop that one first.`);
    }
    const clock = new RunningClock(kernel, port, outside.value, kernel.engine.writer(outside.value), options);
    port.set(0);
    kernel.clocks.push(clock);
    return clock;
  }

  /** Resumes after that much time, once the instant has settled. */
  wait(duration: Duration): Promise<void> {
    return this.#kernel.sleep(picoseconds(duration));
  }

  /** Resumes once the instant of the signal's next rising edge has settled. */
  rising(signal: Probe<1>): Promise<void> {
    return this.#waitFor("rising() on", signal, this.#edge(signal, 1));
  }

  falling(signal: Probe<1>): Promise<void> {
    return this.#waitFor("falling() on", signal, this.#edge(signal, 0));
  }

  changed(signal: Probe): Promise<void> {
    return this.#waitFor("changed() on", signal, this.#changes([signal]));
  }

  /** Starts a task. If it throws, the simulation rejects. It ends with the main task, at the latest. */
  fork<T>(task: () => Promise<T>): Task<T> {
    const result = (async () => task())();
    result.catch(this.#kernel.fail);
    return result;
  }

  /** A behavioural process: runs now and on each change. Its `set`s wait for the next delta. Returns what stops it. */
  process(signals: readonly Probe[], body: () => void): () => void {
    const stop = this.#watch({ ...this.#changes(signals), run: body });
    this.#kernel.deltas.runProcess(body);
    return stop;
  }

  /** A process for rising edges, which reads the values from before the edge. Returns what stops it. */
  onEdge(
    clock: Probe<1> | Clock,
    body: () => void,
    { edge = "rising" }: { readonly edge?: "rising" | "falling" } = {},
  ): () => void {
    return this.#watch({
      ...this.#edge(clock instanceof Probe ? clock : clock.port, edge === "rising" ? 1 : 0),
      run: body,
    });
  }

  event<T = void>(name = "an event"): SimulationEvent<T> {
    const waits: Wait<T>[] = [];
    return {
      wait: () => waits[waits.push(this.#kernel.newWait<T>("wait() on", name)) - 1],
      fire: (value) => waits.splice(0).forEach((wait) => this.#kernel.finish(wait, value)),
    };
  }

  /** Any signal by its path, such as `"cpu.alu.result"`. */
  probe(path: string): Probe {
    return new Probe(this.#kernel, findSignal(this.#kernel.design.top, path));
  }

  /** Any memory by its path. */
  memory(path: string): MemoryProbe {
    return memoryProbe(this.#kernel, findMemory(this.#kernel.design.top, path));
  }

  /** Copies every register, memory and input, so that other simulations can start from here. */
  snapshot(): Snapshot {
    const { design, engine } = this.#kernel;
    this.#kernel.checkRunning("snapshot()");
    return new Snapshot(design, engine.constructor, engine.save());
  }

  #edge(signal: Probe, level: 0 | 1): Omit<Watcher, "run"> {
    if (signal.width !== 1)
      throw new SimulationError(`Only a single bit has edges, but ${signal.path} has ${signal.width}.`);
    return {
      nodes: [signal.node],
      trigger: level === 1 ? "rising" : "falling",
      triggered: edgeDetector(signal.reader, level),
    };
  }

  #changes(signals: readonly Probe[]): Omit<Watcher, "run"> {
    this.#kernel.checkRunning("A process");
    const nodes = signals.flatMap(({ node, signal }) =>
      signal.floating === undefined ? [node] : [node, signal.floating],
    );
    const detectors = nodes.map((node) => changeDetector(this.#kernel.engine.reader(node), node.width));
    return {
      nodes,
      trigger: "change",
      triggered: () => detectors.reduce((changed, detect) => detect() || changed, false),
    };
  }

  #watch({ nodes, trigger, triggered, run }: Watcher): () => void {
    const { deltas } = this.#kernel;
    const watcher = { nodes, trigger, triggered, run };
    deltas.watchers = [...deltas.watchers, watcher];
    return () => void (deltas.watchers = deltas.watchers.filter((other) => other !== watcher));
  }

  #waitFor(action: string, signal: Probe, trigger: Omit<Watcher, "run">): Promise<void> {
    const wait = this.#kernel.newWait<void>(action, signal.path);
    const stop = this.#watch({
      ...trigger,
      run: () => {
        stop();
        this.#kernel.finish(wait, undefined);
      },
    });
    return wait;
  }
}

/** The result of a forked task. Unlike other promises it need not be awaited. */
export type Task<T> = PromiseLike<T>;

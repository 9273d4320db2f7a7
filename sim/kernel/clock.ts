import { SimulationError } from "../netlist/errors.ts";
import type { Expr, SignalNode } from "../netlist/expression.ts";
import type { ClockState, Reader, Writer } from "./engine.ts";
import type { Kernel } from "./kernel.ts";
import { Probe } from "./probe.ts";
import type { Wait } from "./tasks.ts";
import { formatTime, periodOf, picoseconds, type Duration, type Frequency } from "./time.ts";

/** The rate of a `sim.clock`, as a period or a frequency, and its phase. */
export type ClockOptions = ({ readonly period: Duration } | { readonly frequency: Frequency }) & {
  /** Delays every edge. */
  readonly phase?: Duration;
};

/** Probes by name, perhaps in bundles or lists. */
export type Probes = Probe | { readonly [name: string]: Probes } | readonly Probes[];
/** Their values. */
export type Sampled<T> = T extends Probe ? number : { -readonly [K in keyof T]: Sampled<T[K]> };

/** A free-running clock on an input. Each wait resumes once the instant of a rising edge has settled. */
export interface Clock {
  readonly port: Probe<1>;
  /** In picoseconds. */
  readonly period: number;
  /** The rising edges so far. */
  readonly cycles: number;
  tick(count?: number): Promise<void>;
  /** One tick. Returns the values as the registers saw them at the edge. */
  sample<T extends Probes>(probes: T): Promise<Sampled<T>>;
  /** Ticks until an edge samples `condition` high, and returns the number of ticks. Rejects after `limit` (100,000). */
  until(condition: Probe<1> | (() => boolean), options?: { readonly limit?: number }): Promise<number>;
  /** Holds the clock at its present level until `start()`. */
  stop(): void;
  start(): void;
}

/** A task that waits for a rising edge. All are made with every field, in one order, which keeps V8 fast. */
interface EdgeWait {
  /** The number of the edge at which it ends, at the latest. */
  readonly due: number;
  /** Looks at each edge before the registers run, and says whether the wait is over. */
  readonly atEdge?: (isDue: boolean) => boolean;
  /** While this is low, `atEdge` may miss edges that are not due. */
  readonly gate?: { readonly node: Expr; readonly reader: Reader };
  readonly wait?: Wait<void>;
}

export class RunningClock implements Clock, ClockState {
  // Fields that start as numbers stay unboxed in V8.
  readonly period: number = 0;
  readonly highTime: number = 0;
  readonly lowTime: number = 0;
  level = 0;
  /** Infinite while the clock is stopped. */
  nextEdge = 0;
  /** Set while nothing needs to see the clock fall: makes a fall without a time step. */
  idleFall: (() => void) | undefined;
  /** When the first rising edge would have come, had the clock never stopped. */
  #firstRise = 0;
  #hasRisen = false;
  #stopped: { readonly at: number; readonly nextEdge: number } | undefined;
  readonly #waits: EdgeWait[] = [];

  constructor(
    private readonly kernel: Kernel,
    readonly port: Probe<1>,
    readonly input: SignalNode,
    private readonly write: Writer,
    options: ClockOptions,
  ) {
    this.period = "frequency" in options ? periodOf(options.frequency) : picoseconds(options.period);
    if (this.period < 2)
      throw new SimulationError(`The period of ${port.path} must be at least 2 ps, but is ${this.period}.`);
    this.lowTime = Math.floor(this.period / 2);
    this.highTime = this.period - this.lowTime;
    this.nextEdge = this.#firstRise = kernel.now + picoseconds(options.phase ?? 0) + this.lowTime;
  }

  get cycles(): number {
    const nextEdge = this.#stopped?.nextEdge ?? this.nextEdge;
    return (nextEdge + (this.level === 1 ? this.lowTime : 0) - this.#firstRise) / this.period;
  }

  tick(count = 1): Promise<void> {
    if (!Number.isInteger(count) || count < 0)
      throw new SimulationError(`tick() needs a whole number from 0 up, but got ${count}.`);
    if (count === 0) return Promise.resolve();
    const wait = this.kernel.newWait<void>("tick() of", this.port.path);
    this.#waits.push({ due: this.cycles + count, wait, atEdge: undefined, gate: undefined });
    return wait;
  }

  sample<T extends Probes>(probes: T): Promise<Sampled<T>>;
  sample(probes: Probes): Promise<unknown> {
    const wait = this.kernel.newWait<unknown>("sample() of", this.port.path);
    const atEdge = (): boolean => this.kernel.finishWith(wait, () => valuesOf(probes));
    this.#waits.push({ due: this.cycles + 1, wait: undefined, atEdge, gate: undefined });
    return wait;
  }

  until(condition: Probe<1> | (() => boolean), { limit = 100_000 } = {}): Promise<number> {
    const isProbe = condition instanceof Probe;
    const name = isProbe
      ? condition.path
      : `the condition ${condition.toString().replaceAll(/\s+/g, " ").slice(0, 120)}`;
    if (isProbe && condition.width !== 1)
      throw new SimulationError(`until() needs 1 bit, but ${name} has ${String(condition.width)}.`);
    if (!(limit >= 1)) throw new SimulationError(`The limit of until() must be at least 1, but is ${limit}.`);
    const wait = this.kernel.newWait<number>("until() on", name);
    const start = this.cycles;
    const holds = isProbe ? () => condition.reader.number() === 1 : condition;
    const timeOut = (): never => {
      throw new SimulationError(
        `At ${formatTime(this.kernel.now)}, ${name} has not been high in ${limit} ticks of ${this.port.path}.`,
      );
    };
    const atEdge = (isDue: boolean): boolean => {
      if (holds()) return this.kernel.finishWith(wait, () => this.cycles - start);
      return isDue && this.kernel.finishWith(wait, timeOut);
    };
    this.#waits.push({ due: start + limit, wait: undefined, atEdge, gate: isProbe ? condition : undefined });
    return wait;
  }

  stop(): void {
    this.#stopped ??= { at: this.kernel.now, nextEdge: this.nextEdge };
    this.nextEdge = Infinity;
  }

  start(): void {
    if (this.#stopped === undefined) return;
    const pause = this.kernel.now - this.#stopped.at;
    this.nextEdge = this.#stopped.nextEdge + pause;
    this.#firstRise += pause;
    this.#stopped = undefined;
  }

  /** The time of its next edge that needs a time step. */
  nextBusyEdge(): number {
    return this.idleFall !== undefined && this.level === 1 ? this.nextEdge + this.lowTime : this.nextEdge;
  }

  toggleIfDue(): void {
    if (this.idleFall !== undefined && this.level === 1 && this.nextEdge <= this.kernel.now) {
      this.level = 0;
      this.nextEdge += this.lowTime;
      this.idleFall();
    }
    if (this.nextEdge !== this.kernel.now) return;
    this.level ^= 1;
    this.#hasRisen = this.level === 1;
    this.nextEdge += this.#hasRisen ? this.highTime : this.lowTime;
    this.write(this.level);
  }

  /** If it has just risen, serves the waits. Their tasks resume later, when the kernel yields. */
  serveWaits(): void {
    if (!this.#hasRisen) return;
    this.#hasRisen = false;
    const waits = this.#waits;
    if (waits.length === 0) return;
    const { cycles } = this;
    let kept = 0;
    for (let index = 0; index < waits.length; index++) {
      const { due, wait, atEdge } = waits[index];
      if (due <= cycles && wait !== undefined) this.kernel.finish(wait, undefined);
      else if (atEdge?.(due <= cycles) !== true) waits[kept++] = waits[index];
    }
    while (waits.length > kept) waits.pop();
  }

  /** The time of the first edge that a wait must see, provided that no gate changes. */
  firstNeededEdge(): number {
    if (this.#stopped !== undefined) return Infinity;
    let first = Infinity;
    for (let index = 0; index < this.#waits.length; index++) {
      const { due, atEdge, gate } = this.#waits[index];
      const sleeps = atEdge === undefined || (gate !== undefined && gate.reader.number() !== 1);
      first = Math.min(first, sleeps ? due : this.cycles + 1);
    }
    return this.#firstRise + (first - 1) * this.period;
  }

  gates(): Expr[] {
    return this.#waits.flatMap(({ gate }) => (gate === undefined ? [] : [gate.node]));
  }
}

function valuesOf(probes: Probes): unknown {
  if (probes instanceof Probe) return probes.get();
  if (Array.isArray(probes)) return probes.map(valuesOf);
  const values: Record<string, unknown> = {};
  for (const [name, probe] of Object.entries(probes)) values[name] = valuesOf(probe);
  return values;
}

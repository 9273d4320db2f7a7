import type { Assertion, Design } from "../netlist/design.ts";
import { SimulationError } from "../netlist/errors.ts";
import type { Expr } from "../netlist/expression.ts";
import type { Engine, Logic, Reader, Writer } from "./engine.ts";
import { formatTime } from "./time.ts";

/** The delta cycles that a time step may take. */
export const deltaLimit = 10_000;

/** A behavioural process: `run` is called in step 4 of each delta cycle in which `triggered` says so. */
export interface Watcher {
  readonly nodes: readonly Expr[];
  /** What may trigger it. Without this it may look at anything, in any delta cycle. */
  readonly trigger?: "rising" | "falling" | "change";
  readonly triggered: () => boolean;
  readonly run: () => void;
}

/** Returns a function that tells whether the value has changed since the last call. */
export function changeDetector(reader: Reader, width: number): () => boolean {
  if (width === 1) {
    let last = reader.number();
    return () => last !== (last = reader.number());
  }
  const current = (): number | Logic => {
    const value = width <= 53 ? reader.number() : -1;
    return value < 0 ? reader.logic() : value;
  };
  let last = current();
  return () => {
    const [before, now] = [last, (last = current())];
    if (typeof before === "number" || typeof now === "number") return before !== now;
    return before.bits !== now.bits || before.unknown !== now.unknown;
  };
}

/** Returns a function that tells whether the bit has gone to `level` from the other level since the last call. */
export function edgeDetector(reader: Reader, level: 0 | 1): () => boolean {
  let last = reader.number();
  return () => {
    const before = last;
    last = reader.number();
    return last === level && before === 1 - level;
  };
}

/** Runs the delta cycles of one instant. */
export class Deltas {
  /** Replaced, never changed, so that a process may start and stop others. */
  watchers: readonly Watcher[] = [];
  /** Set whenever a process has run. */
  ranProcess = false;
  /** Called before each delta cycle looks for edges. */
  onDelta: (() => void) | undefined;
  onSettled: (() => void) | undefined;
  #inProcess = false;
  readonly #heldWriters: Writer[] = [];
  readonly #heldValues: (number | bigint)[] = [];

  constructor(
    private readonly design: Design,
    private readonly engine: Engine,
    private readonly time: { readonly now: number },
  ) {}

  /** A testbench's write acts at once; a process's is held for the next delta cycle. */
  write(writer: Writer, value: number | bigint): void {
    if (this.#inProcess) {
      this.#heldWriters.push(writer);
      this.#heldValues.push(value);
    } else if (writer(value)) this.settle();
  }

  /** Runs a process outside its watcher. */
  runProcess(body: () => void): void {
    if (this.#inProcess) return body();
    this.#inProcess = true;
    try {
      body();
    } finally {
      this.#inProcess = false;
    }
    if (this.#applyHeld()) this.settle();
  }

  settle(): void {
    for (let delta = 0; this.#delta(); delta++) if (delta === deltaLimit) throw this.#oscillation();
    this.onSettled?.();
  }

  endTimeStep(): void {
    this.engine.endTimeStep();
    this.#checkAssertions();
  }

  #delta(): boolean {
    this.onDelta?.();
    if (this.watchers.length > 0) this.#runWatchers();
    const stepped = this.engine.step();
    this.#checkAssertions();
    return this.#applyHeld() || stepped;
  }

  #runWatchers(): void {
    const { watchers } = this;
    this.#inProcess = true;
    try {
      for (let index = 0; index < watchers.length; index++) {
        const watcher = watchers[index];
        if (!watcher.triggered()) continue;
        this.ranProcess = true;
        watcher.run();
      }
    } finally {
      this.#inProcess = false;
    }
  }

  #applyHeld(): boolean {
    const writers = this.#heldWriters;
    if (writers.length === 0) return false;
    let changed = false;
    for (let index = 0; index < writers.length; index++) changed = writers[index](this.#heldValues[index]) || changed;
    while (writers.pop() !== undefined) this.#heldValues.pop();
    return changed;
  }

  #checkAssertions(): void {
    const failed = this.engine.failure();
    if (failed === undefined) return;
    const problem =
      failed.drivers === undefined ? `assertion failed in ${failed.path}: ${failed.message}` : this.#contention(failed);
    throw new SimulationError(`${failed.at.toString()}: at ${formatTime(this.time.now)}, ${problem}`);
  }

  #contention({ path, drivers = [] }: Assertion): string {
    const driving = drivers.map((driver) => {
      const [value, mask] = [driver.value, driver.mask].map((node) => this.engine.reader(node).logic());
      const name = driver.at === undefined ? driver.path : `${driver.path} (${driver.at.toString()})`;
      return {
        text: `  ${name} drives 0x${value.bits.toString(16)}`,
        bits: value.bits,
        mask: mask.bits & ~value.unknown,
      };
    });
    const clashing = driving.filter((one) =>
      driving.some((other) => ((one.bits ^ other.bits) & one.mask & other.mask) !== 0n),
    );
    return `the drivers of ${path} disagree:\n${clashing.map(({ text }) => text).join("\n")}`;
  }

  #oscillation(): SimulationError {
    const state = [...this.design.inputs, ...this.design.registers.map((register) => register.state)];
    const detectors = state.map((node) => ({ node, changed: changeDetector(this.engine.reader(node), node.width) }));
    const restless = new Set<string>();
    for (let delta = 0; delta < 16; delta++) {
      this.#delta();
      for (const { node, changed } of detectors) if (changed()) restless.add(node.name);
    }
    return new SimulationError(
      `At ${formatTime(this.time.now)}, ${this.design.top.path} has not settled after ${deltaLimit} delta cycles. ` +
        `These keep changing: ${[...restless].slice(0, 20).join(", ")}.`,
    );
  }
}

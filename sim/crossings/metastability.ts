import type { RunningClock } from "../kernel/clock.ts";
import { edgeDetector, type Watcher } from "../kernel/deltas.ts";
import type { Engine, Reader, Writer } from "../kernel/engine.ts";
import type { Kernel } from "../kernel/kernel.ts";
import type { Expr } from "../netlist/expression.ts";
import type { Bank, Channel } from "./channels.ts";

/** The window on each side of an edge, as a share of the period, unless one is given. */
const defaultShare = 1 / 5;
/** The edges for which the clock stays watched after a change: short sprints cost more than they save. */
const busyEdges = 4;

/** A bank as last seen. `racing` has the bits that the latest change flipped. */
interface BankState {
  readonly bank: Bank;
  readonly dataReader: Reader;
  readonly openReader: Reader;
  /** For each stage, made on first use. */
  readonly writers: (Writer | undefined)[];
  data: number;
  open: number;
  racing: number;
  openChangedAt: number;
}

/** X counts as 0, as on the compiled engine. */
function valueOf(reader: Reader): number {
  const value = reader.number();
  return value >= 0 ? value : Number(reader.logic().bits);
}

/** Sets one bit of a register, unless that has an X. */
function bitWriter(engine: Engine, { state, bit }: Bank["stages"][number]): Writer {
  const [reader, writer, place] = [engine.reader(state), engine.writer(state), 2 ** bit];
  return (value) => {
    const old = state.width <= 53 ? reader.number() : -1;
    if (old >= 0) return (Math.floor(old / place) & 1) !== value && writer(value === 1 ? old + place : old - place);
    const { bits, unknown } = reader.logic();
    const mask = 1n << BigInt(bit);
    return unknown === 0n && writer(value === 1 ? bits | mask : bits & ~mask);
  };
}

/** A coin for each seed, flip-flop and instant. It has no state, so the engines agree whatever order they work in. */
function toss(seed: number, id: number, time: number): boolean {
  return mix(mix(mix(mix(mix(0, seed), seed / 2 ** 32), id), time), time / 2 ** 32) < 0;
}

function mix(hash: number, word: number): number {
  const once = Math.imul(hash ^ word ^ 0x9e3779b9, 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 15), 0xc2b2ae35);
  return twice ^ (twice >>> 13);
}

/**
 * Overwrites the first stages of one channel when their inputs race its clock. Only the change nearest to an edge
 * races it: the wires between two domains are taken to differ by less than one period of the sending clock.
 */
export class Races implements Watcher {
  readonly #banks: BankState[];
  readonly #inputs: readonly Expr[];
  readonly #inputsAndClock: readonly Expr[];
  readonly #sawEdge: () => boolean;
  readonly #isClockAnInput: boolean;
  #isRacing = false;
  #edgesToWatch = 0;
  #changedAt = -Infinity;
  /** The change before the one at `changedAt`. */
  #earlierChangeAt = -Infinity;
  #lateAt = -Infinity;
  /** For a clock that `sim.clock` does not make. */
  #edgeAt = -Infinity;
  #period = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly channel: Channel,
    private readonly seed: number,
    private readonly window: number | undefined,
  ) {
    const { engine, design } = kernel;
    this.#banks = channel.banks.map((bank) => {
      const [dataReader, openReader] = [engine.reader(bank.data), engine.reader(bank.open)];
      const [data, open] = [valueOf(dataReader), valueOf(openReader)];
      return { bank, dataReader, openReader, writers: [], data, open, racing: 0, openChangedAt: -Infinity };
    });
    this.#inputs = channel.banks.flatMap(({ data, open }) => [data, open]);
    this.#inputsAndClock = [channel.clock, ...this.#inputs];
    this.#sawEdge = edgeDetector(engine.reader(channel.clock), channel.level);
    this.#isClockAnInput = design.inputs.some((input) => input === channel.clock);
  }

  /** While nothing crosses, a free clock needs no watching, and the compiled engine runs it without JavaScript. */
  get nodes(): readonly Expr[] {
    return this.#edgesToWatch > 0 || !this.#isClockAnInput ? this.#inputsAndClock : this.#inputs;
  }

  /** All the work is done here: a watcher that runs would hand the turn to the tasks, and none waits for this. */
  triggered = (): boolean => {
    if (this.#sawEdge()) this.#atEdge();
    for (const state of this.#banks) {
      const open = valueOf(state.openReader);
      if (open !== state.open) state.openChangedAt = this.kernel.now;
      state.open = open;
      const data = valueOf(state.dataReader);
      if (data !== state.data) this.#atChange(state, data);
    }
    return false;
  };

  run(): void {}

  #atEdge(): void {
    const { now } = this.kernel;
    if (this.#freeClock() === undefined) {
      this.#period = this.#edgeAt < 0 ? 0 : now - this.#edgeAt;
      this.#edgeAt = now;
    }
    if (this.#edgesToWatch > 0) this.#edgesToWatch--;
    if (!this.#isRacing) return;
    const isClose = this.#isClose(now - this.#changedAt);
    for (const state of this.#banks)
      if (isClose && this.#resolve(state, state.racing & valueOf(state.openReader), ~state.data)) this.#lateAt = now;
    this.#settle();
  }

  #atChange(state: BankState, data: number): void {
    const { now } = this.kernel;
    if (now !== this.#changedAt) {
      this.#settle();
      this.#earlierChangeAt = this.#changedAt;
      this.#changedAt = now;
    }
    const flipped = state.data ^ data;
    state.data = data;
    this.#edgesToWatch = busyEdges;
    const edge = this.#lastEdge();
    const isFirstSinceEdge = this.#earlierChangeAt < edge && this.#lateAt !== edge;
    if (isFirstSinceEdge && state.openChangedAt < edge && this.#isClose(now - edge)) {
      this.#resolve(state, flipped & state.open, data);
    } else {
      state.racing ^= flipped;
      this.#isRacing = true;
    }
  }

  #settle(): void {
    for (const state of this.#banks) state.racing = 0;
    this.#isRacing = false;
  }

  /** Gives each of `bits`, by a toss, its value in `values`, once this delta cycle's registers have been written. */
  #resolve({ bank, writers }: BankState, bits: number, values: number): boolean {
    const { deltas, now } = this.kernel;
    let any = false;
    for (let index = 0; bits >> index !== 0; index++) {
      if (((bits >> index) & 1) === 0 || !toss(this.seed, bank.stages[index].id, now)) continue;
      deltas.write((writers[index] ??= bitWriter(this.kernel.engine, bank.stages[index])), (values >> index) & 1);
      any = true;
    }
    return any;
  }

  #freeClock(): RunningClock | undefined {
    for (const clock of this.kernel.clocks)
      if (clock.input === this.channel.clock && clock.nextEdge !== Infinity) return clock;
    return undefined;
  }

  #lastEdge(): number {
    const clock = this.#freeClock();
    if (clock === undefined) return this.#edgeAt;
    if (clock.cycles === 0) return -Infinity;
    const { level, nextEdge, highTime, lowTime, period } = clock;
    return nextEdge - (level !== this.channel.level ? period : level === 1 ? highTime : lowTime);
  }

  #isClose(distance: number): boolean {
    return distance <= (this.window ?? (this.#freeClock()?.period ?? this.#period) * defaultShare);
  }
}

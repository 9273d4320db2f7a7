import type { RunningClock } from "../kernel/clock.ts";
import { edgeDetector, type Watcher } from "../kernel/deltas.ts";
import type { Reader } from "../kernel/engine.ts";
import type { Kernel } from "../kernel/kernel.ts";
import type { Expr } from "../netlist/expression.ts";
import type { Bank, Channel } from "./channels.ts";

/** The window on each side of an edge, as a share of the period, unless one is given. */
const defaultShare = 1 / 5;

/** A bank as last seen. `racing` has the bits that the latest change flipped. */
interface BankState {
  readonly bank: Bank;
  readonly dataReader: Reader;
  readonly openReader: Reader;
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

/** A coin for each seed, flip-flop and instant. It has no state, so the engines agree whatever order they work in. */
function toss(seed: number, id: number, time: number): boolean {
  let hash = 0;
  for (const word of [seed, seed / 2 ** 32, id, time, time / 2 ** 32]) {
    hash = Math.imul(hash ^ word ^ 0x9e3779b9, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    hash ^= hash >>> 13;
  }
  return hash < 0;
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
      return { bank, dataReader, openReader, data, open, racing: 0, openChangedAt: -Infinity };
    });
    this.#inputs = channel.banks.flatMap(({ data, open }) => [data, open]);
    this.#inputsAndClock = [...this.#inputs, channel.clock];
    this.#sawEdge = edgeDetector(engine.reader(channel.clock), channel.level);
    this.#isClockAnInput = design.inputs.some((input) => input === channel.clock);
  }

  /** While nothing crosses, a free clock needs no watching, and the compiled engine runs it without JavaScript. */
  get nodes(): readonly Expr[] {
    return this.#isRacing || !this.#isClockAnInput ? this.#inputsAndClock : this.#inputs;
  }

  /** All the work is done here: a watcher that runs would hand the turn to the tasks, and none waits for this. */
  triggered = (): boolean => {
    if (this.#sawEdge()) this.#atEdge();
    for (const state of this.#banks) {
      const open = valueOf(state.openReader);
      if (open !== state.open) [state.open, state.openChangedAt] = [open, this.kernel.now];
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
      [this.#earlierChangeAt, this.#changedAt] = [this.#changedAt, now];
    }
    const flipped = state.data ^ data;
    state.data = data;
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
  #resolve({ bank }: BankState, bits: number, values: number): boolean {
    const { engine, deltas, now } = this.kernel;
    const chosen = (index: number): boolean =>
      ((bits >> index) & 1) === 1 && toss(this.seed, bank.stages[index].id, now);
    let any = false;
    bank.stages.forEach(({ state, bit }, index) => {
      if (!chosen(index)) return;
      any = true;
      const overwrite = (value: number | bigint): boolean => {
        const { bits: old, unknown } = engine.reader(state).logic();
        const place = BigInt(bit);
        return unknown === 0n && engine.writer(state)((old & ~(1n << place)) | (BigInt(value) << place));
      };
      deltas.write(overwrite, (values >> index) & 1);
    });
    return any;
  }

  #freeClock(): RunningClock | undefined {
    return this.kernel.clocks.find(({ input, nextEdge }) => input === this.channel.clock && nextEdge !== Infinity);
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

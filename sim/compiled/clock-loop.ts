import type { ClockState, Sprint } from "../kernel/engine.ts";
import type { Expr } from "../netlist/expression.ts";
import { stepResult } from "./emit-step.ts";
import type { Program } from "./program.ts";
import type { Variant } from "./specialise/profiler.ts";
import { clockRecord, countdown, tableEntry } from "./sprint-arguments.ts";
import type { Storage } from "./storage.ts";
import { instantiate, type Environment } from "./wasm/encoder.ts";

/** The JavaScript side of one engine's sprints. */
export class ClockLoop {
  /** What the table's watch entries compute. */
  readonly #watched: Expr[] = [];
  #installed: Variant | undefined;

  constructor(
    private readonly program: Program,
    private readonly storage: Storage,
    private readonly environment: Environment,
    private readonly wasm: () => number,
    private readonly probeOf: (node: Expr) => () => number,
  ) {}

  run({ now, clocks, before, maxSteps, watched, capture }: Sprint): number {
    const { storage, program } = this;
    const { words } = storage;
    const { sprintArguments: at, clockInputs, profiler } = program;
    const running = clocks.filter(({ nextEdge }) => nextEdge !== Infinity);
    running.forEach((clock, index) =>
      this.#writeClock(at.clocks + index * clockRecord.size, clock, capture === undefined),
    );
    words[at.clocksEnd >> 2] = at.clocks + running.length * clockRecord.size;
    // A clock that the design does not use as one may change any value.
    const mode = running.every(({ input }) => clockInputs.has(input)) ? stepResult.clock : -1;
    words[at.capturing >> 2] = capture === undefined ? 0 : mode;
    const steps = (words[at.stepsLeft >> 2] = Math.min(maxSteps, profiler.stepsToNextSample));
    storage.writeNumber(at.before, before);
    storage.writeNumber(at.now, now);
    this.#watch(watched);
    words[at.usesVariant >> 2] = Number(this.#readyVariant(running));
    words[at.loadsMayRest >> 2] = Number(!running.some(({ input }) => program.readByLoads.has(input)));
    const missesBefore = words[at.misses >> 2];

    this.wasm();

    // Outside a sprint, the testbench may set any state.
    words[at.usesVariant >> 2] = words[at.loadsMayRest >> 2] = words[at.loadsRest >> 2] = 0;
    const reached = storage.readNumber(at.now);
    for (const clock of running) if (clock.nextEdge <= reached) this.#catchUp(clock, reached);
    profiler.afterSprint(storage, (words[at.misses >> 2] - missesBefore) >>> 0, steps - words[at.stepsLeft >> 2]);
    return reached;
  }

  #writeClock(record: number, { input, level, nextEdge, highTime, lowTime }: ClockState, maySkipFalls: boolean): void {
    const { storage, program } = this;
    const lastLevel = maySkipFalls ? program.quietClocks.get(input) : undefined;
    const isQuiet = lastLevel !== undefined;
    storage.writeNumber(record + clockRecord.nextEdge, isQuiet && level === 1 ? nextEdge + lowTime : nextEdge);
    storage.writeNumber(record + clockRecord.highTime, isQuiet ? highTime + lowTime : highTime);
    storage.writeNumber(record + clockRecord.lowTime, lowTime);
    storage.words[(record + clockRecord.input) >> 2] = program.layout.addressOf(input);
    storage.words[(record + clockRecord.lastLevel) >> 2] = lastLevel ?? 0;
  }

  #catchUp(clock: ClockState, now: number): void {
    const period = clock.highTime + clock.lowTime;
    const firstRise = clock.level === 0 ? clock.nextEdge : clock.nextEdge - clock.highTime;
    const lastRise = now - ((now - firstRise) % period);
    clock.level = now < lastRise + clock.highTime ? 1 : 0;
    clock.nextEdge = lastRise + (clock.level === 1 ? clock.highTime : period);
    this.storage.words[this.program.layout.addressOf(clock.input) >> 2] = clock.level;
  }

  #watch(watched: readonly Expr[]): void {
    const { table } = this.environment;
    const { firstWatch, watchesEnd } = this.program.sprintArguments;
    const nodes = watched.filter(({ op }) => op !== "const");
    if (table.length < firstWatch + nodes.length) table.grow(firstWatch + nodes.length - table.length);
    nodes.forEach((node, index) => {
      const probe = this.probeOf(node);
      if (this.#watched[index] !== node) table.set(firstWatch + index, probe);
      this.#watched[index] = node;
      probe();
    });
    this.storage.words[watchesEnd >> 2] = firstWatch + nodes.length;
  }

  /** Returns whether there is one that these clocks allow. */
  #readyVariant(running: readonly ClockState[]): boolean {
    const { layout, profiler, domains, sprintArguments: at } = this.program;
    const { variant } = profiler;
    if (variant === undefined || running.some(({ input }) => variant.frozen.has(input))) return false;
    if (this.#installed !== variant) {
      this.#installed = variant;
      for (const rom of layout.tables) {
        const stride = layout.strideOf(rom);
        rom.init?.forEach((value, index) => this.storage.write(layout.addressOf(rom) + index * stride, stride, value));
      }
      const exported = instantiate(variant.module, this.environment);
      domains.runs.forEach((_, run) => {
        this.environment.table.set(tableEntry.variant(run), exported(`run${run}`));
        this.environment.table.set(tableEntry.variantHolds(run), exported(`holds${run}`));
      });
    }
    this.storage.words.fill(countdown.unsure, at.countdowns >> 2, (at.countdowns >> 2) + domains.runs.length);
    return true;
  }
}

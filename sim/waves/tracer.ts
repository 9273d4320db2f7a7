import type { Capture } from "../kernel/engine.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { findMemory } from "../kernel/lookup.ts";
import type { Monitor } from "../kernel/plugin.ts";
import { formatTime } from "../kernel/time.ts";
import { InputError } from "../netlist/errors.ts";
import { ReaderCapture } from "./capture.ts";
import { Dump } from "./dump.ts";
import { declare } from "./header.ts";
import { findItems, hierarchyOf, variablesIn } from "./hierarchy.ts";
import { saveOnInterrupt } from "./interrupt.ts";
import { timingOf, type Timing, type VcdOptions } from "./options.ts";
import { OutputFile } from "./output-file.ts";
import { saveFileWriter, type Extent } from "./save-file.ts";

/** Writes the VCD of one simulation, and the `.gtkw` beside it. */
export class Tracer implements Monitor {
  readonly beforeDelta: (() => void) | undefined;
  readonly #timing: Timing;
  readonly #file: OutputFile;
  readonly #dump: Dump;
  readonly #engineCapture: Capture | undefined;
  readonly #writeSaveFile: ((extent: Extent) => void) | undefined;
  readonly #forgetInterrupt: () => void;
  /** With spread deltas: the time step being drawn, and where its next change goes. */
  #step = -1;
  #nextDelta = 0;

  constructor(
    private readonly kernel: Kernel,
    options: VcdOptions,
  ) {
    // Every option is checked before an older file is touched.
    this.#timing = timingOf(options);
    const { scopes, depth, memories = [] } = options;
    const top = hierarchyOf(kernel.design.top, new Set(memories.map((path) => findMemory(kernel.design.top, path))));
    const chosen = scopes?.concat(memories).flatMap((path) => findItems(top, path, "vcd.scopes")) ?? [top];
    const traced = new Set(chosen.flatMap((item) => variablesIn(item, depth)));
    const writeSaveFile = saveFileWriter(top, traced, options);
    const { header, values } = declare(top, traced);
    this.#engineCapture = kernel.engine.capture?.(values);
    const capture = this.#engineCapture ?? new ReaderCapture(kernel.engine, values);

    this.#file = new OutputFile(options.path);
    try {
      this.#file.write(header);
    } catch (error) {
      this.#file.close();
      throw error;
    }
    this.#dump = new Dump(this.#file, capture, this.#timing.from);
    this.#writeSaveFile = this.#file.isRegular && options.gtkw !== false ? writeSaveFile : undefined;
    this.beforeDelta = this.#timing.deltaTime > 0 ? () => this.afterTimeStep() : undefined;
    this.#forgetInterrupt = saveOnInterrupt(() => {
      try {
        this.afterTimeStep();
        this.#complete();
      } catch (error) {
        kernel.fail(error);
      }
    });
  }

  /** Outside the time window the engine may run the clocks by itself. */
  get idleBefore(): number {
    const { from, to } = this.#timing;
    if (this.kernel.now >= to) return Infinity;
    return this.sprintCapture === undefined ? from : to + 1;
  }

  /** Inside the window too, if it can do the capturing. */
  get sprintCapture(): Capture | undefined {
    const { to, deltaTime } = this.#timing;
    return this.#dump.hasBegun && deltaTime === 0 && this.kernel.now < to ? this.#engineCapture : undefined;
  }

  afterTimeStep(): void {
    const { now, clocks } = this.kernel;
    const { from, to, deltaTime } = this.#timing;
    if (now > to) return;
    if (now < from) {
      // The window opens on the values of the last time step before it, which this one may be.
      if (clocks.every(({ nextEdge }) => nextEdge >= from)) this.#dump.record(now);
    } else if (deltaTime === 0) this.#dump.record(now);
    else this.#recordDelta(now);
  }

  flush(): void {
    this.#dump.flush();
  }

  close(): void {
    this.#forgetInterrupt();
    try {
      this.#complete();
    } finally {
      this.#file.close();
    }
  }

  #recordDelta(now: number): void {
    const { from, deltaTime } = this.#timing;
    if (now !== this.#step) {
      if (this.#dump.last >= now && now > from) {
        throw new InputError(
          `vcd.deltas: at ${deltaTime} ps each, the delta cycles of ${formatTime(this.#step)} reach the next time step, ` +
            `at ${formatTime(now)}. Give them a shorter time.`,
        );
      }
      this.#step = this.#nextDelta = now;
    }
    if (this.#dump.record(this.#nextDelta)) this.#nextDelta += deltaTime;
  }

  #complete(): void {
    const { now, clocks } = this.kernel;
    this.#dump.reach(Math.min(now, this.#timing.to));
    const period = Math.min(...clocks.map((clock) => clock.period));
    this.#writeSaveFile?.({ start: this.#timing.from, end: this.#dump.last, period });
  }
}

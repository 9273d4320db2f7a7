import type { Engine, Reader } from "../kernel/engine.ts";
import type { Monitor } from "../kernel/plugin.ts";
import type { SignalNode } from "../netlist/expression.ts";
import { cached } from "../netlist/walk.ts";
import type { Instrumented } from "./instrument.ts";
import type { Recorder } from "./recorder.ts";

const knownOnes = (reader: Reader): number => {
  const value = reader.number();
  return value < 0 ? Number(reader.logic().bits) : value;
};

/** Moves what the simulations of one design have counted into the raw file. */
export class Collector {
  /** Engines are used again and again, and so are their readers. */
  readonly #harvests = new WeakMap<Engine, () => void>();
  readonly #countSlots: number[][];
  readonly #toggleSlots: number[];

  constructor(
    readonly instrumented: Instrumented,
    private readonly recorder: Recorder,
  ) {
    this.#countSlots = instrumented.groups.map(({ counters }) => counters.map(({ point }) => recorder.slotOf(point)));
    this.#toggleSlots = instrumented.toggles.map(({ point, bits }) => {
      const slot = recorder.slotOf(point);
      recorder.setBits(slot, bits);
      return slot;
    });
  }

  attach(engine: Engine): Monitor {
    const { groups, strobe } = this.instrumented;
    // A snapshot holds the counts of the simulation that took it, which reports them itself.
    for (const { seen, counters } of groups) {
      if (engine.reader(seen).number() === 0) continue;
      engine.writer(seen)(0);
      for (const { count } of counters) engine.writer(count)(0);
    }
    const close = cached(this.#harvests, engine, () => this.#harvestOf(engine));
    return strobe === undefined ? { close } : { close, beforeDelta: pulser(engine, strobe) };
  }

  #harvestOf(engine: Engine): () => void {
    const { recorder, instrumented } = this;
    const groups = instrumented.groups.map(({ seen, counters }, index) => ({
      seen: engine.reader(seen),
      counts: counters.map(({ count }) => engine.reader(count)),
      slots: this.#countSlots[index],
    }));
    const toggles = instrumented.toggles.map(({ rose, fell }, index) => ({
      rose: engine.reader(rose),
      fell: engine.reader(fell),
      slot: this.#toggleSlots[index],
    }));
    return () => {
      for (const { seen, counts, slots } of groups) {
        for (let hits = knownOnes(seen), index = 0; hits !== 0; hits >>>= 1, index++) {
          // An X has spoilt a count of -1, but there was at least one hit.
          if ((hits & 1) === 1) recorder.add(slots[index], Math.max(counts[index].number(), 1));
        }
      }
      for (const { rose, fell, slot } of toggles) {
        recorder.setBits(slot + 1, knownOnes(rose));
        recorder.setBits(slot + 2, knownOnes(fell));
      }
      recorder.save();
    };
  }
}

function pulser(engine: Engine, strobe: SignalNode): () => void {
  const write = engine.writer(strobe);
  return () => {
    for (const level of [1, 0]) {
      write(level);
      engine.step();
    }
  };
}

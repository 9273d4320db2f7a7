import { SimulationError, type Clock, type Simulation } from "../../sim/index.ts";
import {
  formatEvent,
  formatValue,
  type Effects,
  type EventTap,
  type Listing,
  type ProcessorEvent,
  type Retirement,
} from "./events.ts";

/** An instruction-set model, written apart from the RTL. */
export interface LockstepModel {
  /** Runs one instruction. `outside` is the only thing that it learns from the RTL: see `Retirement`. */
  step(outside: number | undefined): Retirement;
  /** The RTL chooses the moment of an interrupt, and the model judges it. */
  readonly interrupts?: {
    /** Whether the architecture lets this interrupt be taken now. */
    allows(interrupt: number): boolean;
    enter(interrupt: number): Effects | undefined;
    /** Whether an interrupt is requested and enabled, so that the RTL must take one soon. */
    isDue?(): boolean;
  };
}

/** Something done to the circuit just after the given rising edge, such as raising an interrupt line. */
export interface Stimulus {
  readonly cycle: number;
  apply(): void;
}

/** What `lockstep` compares, and when it ends. */
export interface LockstepOptions extends Listing {
  readonly clock: Clock;
  readonly events: EventTap;
  readonly model: LockstepModel;
  /** Ends the run after an instruction on which both agree; `count` includes it. */
  isLast(retired: Retirement, count: number): boolean;
  /** Cycles count from the start of the lockstep. */
  readonly stimuli?: readonly Stimulus[];
  /** Fails a run that is longer. The default is 100,000. */
  readonly maxCycles?: number;
  /** Fails a run in which nothing retires for longer. The default is 1,000. */
  readonly maxStallCycles?: number;
  /** How many instructions may retire while an interrupt is due. The default is 16. */
  readonly maxInterruptDelay?: number;
}

/** How much a `lockstep` run compared. */
export interface LockstepResult {
  readonly cycles: number;
  readonly instructions: number;
  readonly interrupts: number;
}

const historyLength = 8;

/** Runs a processor that is out of reset beside its model, and rejects at the first event on which they differ. */
export async function lockstep(sim: Simulation, options: LockstepOptions): Promise<LockstepResult> {
  const { clock, events, model, maxCycles = 100_000, maxStallCycles = 1000, maxInterruptDelay = 16 } = options;
  const stimuli = (options.stimuli ?? []).toSorted((a, b) => a.cycle - b.cycle);
  const history: { readonly cycle: number; readonly event: ProcessorEvent }[] = [];
  let [cycles, instructions, interrupts, lastActive, delay, nextStimulus] = [0, 0, 0, 0, 0, 0];

  function fail(problem: string, sides: Readonly<Record<string, ProcessorEvent>> = {}): never {
    const rows = [...history.map(({ cycle, event }) => [String(cycle), event] as const), ...Object.entries(sides)].map(
      ([label, event]) => `${label.padStart(9)}  ${formatEvent(event, options)}`,
    );
    const heading = `At cycle ${cycles}, after ${instructions} matching instructions: ${problem}.`;
    throw new SimulationError([heading, ...rows].join("\n"));
  }

  function expectedFor(seen: ProcessorEvent): ProcessorEvent {
    if (!("interrupt" in seen)) {
      delay = model.interrupts?.isDue?.() ? delay + 1 : 0;
      if (delay > maxInterruptDelay) fail(`an interrupt has been due for ${delay} instructions`, { RTL: seen });
      return model.step(seen.outside);
    }
    const { interrupt } = seen;
    if (!model.interrupts?.allows(interrupt)) fail("the model does not allow this interrupt here", { RTL: seen });
    delay = 0;
    return { interrupt, effects: model.interrupts.enter(interrupt) };
  }

  /** Returns whether the run is over. */
  function check(seen: ProcessorEvent): boolean {
    const expected = expectedFor(seen);
    const found = differences(seen, expected);
    if (found.length > 0) fail(found.join("; "), { RTL: seen, model: expected });
    if (history.push({ cycle: cycles, event: seen }) > historyLength) history.shift();
    lastActive = cycles;
    if (!("interrupt" in seen)) return options.isLast(seen, ++instructions);
    interrupts++;
    return false;
  }

  let sampled: readonly ProcessorEvent[] = [];
  const stopSampling = sim.onEdge(clock, () => void (sampled = events.valid?.get() === 0 ? [] : events.read()));
  try {
    for (;;) {
      while (nextStimulus < stimuli.length && stimuli[nextStimulus].cycle <= cycles) stimuli[nextStimulus++].apply();
      if (cycles >= maxCycles) fail("the program has not ended");
      if (cycles - lastActive > maxStallCycles) fail(`nothing has retired for ${cycles - lastActive} cycles`);
      await clock.tick();
      cycles++;
      if (sampled.some(check)) return { cycles, instructions, interrupts };
    }
  } finally {
    stopSampling();
  }
}

function differences(seen: ProcessorEvent, expected: ProcessorEvent): string[] {
  const found: string[] = [];
  const compare = (name: string, rtl: number | undefined, model: number | undefined): void => {
    if (rtl !== model) found.push(`${name} is ${formatValue(rtl)} in the RTL, but ${formatValue(model)} in the model`);
  };
  if ("pc" in seen && "pc" in expected) {
    compare("the address", seen.pc, expected.pc);
    compare("the instruction", seen.word, expected.word);
  }
  for (const name of Object.keys({ ...seen.effects, ...expected.effects }))
    compare(name, seen.effects?.[name], expected.effects?.[name]);
  return found;
}

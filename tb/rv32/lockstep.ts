import type { Clock, Simulation } from "../../sim/index.ts";
import type { ProcessorEvent, Retirement } from "../harness/events.ts";
import { lockstep, type LockstepOptions, type LockstepResult } from "../harness/lockstep.ts";
import { disassembleRv32 } from "../models/rv32/disassemble.ts";
import type { Rv32Model } from "../models/rv32/model.ts";
import type { Surroundings } from "../models/rv32/platform.ts";
import { effectsOf, tapEvents } from "./events.ts";

/**
 * Runs an `rv32` that has just left reset beside a model with the same options. At each instruction and trap they must
 * agree on every effect, and on the cycle in which it began. The model learns only what the peripherals say.
 */
export function rv32Lockstep(
  sim: Simulation,
  clock: Clock,
  model: Rv32Model,
  options: Pick<LockstepOptions, "isLast" | "stimuli" | "maxCycles" | "image">,
): Promise<LockstepResult> {
  const events = tapEvents(sim);
  const [state, timer, local, time, ioValue] = [
    "cpu.control.state",
    ...["timerInterrupt", "localInterrupts", "time", "data_readData"].map((name) => `io.${name}`),
  ].map((path) => sim.probe(path));

  let [cycle, began, pending] = [-1, 0, 0];
  let surroundings: Surroundings = {};
  function read(): ProcessorEvent[] {
    cycle++;
    const now = state.label();
    if (now === "execute") began = cycle;
    // A load that has begun is not interrupted.
    if (now !== "load") pending = local.get() * 2 ** 16 + timer.get() * 2 ** 7;
    if (events.valid.get() === 0) return [];
    surroundings = { pending, time: time.getBig(), ioValue: ioValue.get(), abandonedCycles: cycle - began };
    return events.read().map((event) => ({ ...event, effects: { ...event.effects, began } }));
  }

  function step(): Retirement {
    const began = model.cycles;
    const { pc, word, ...done } = model.step(surroundings);
    return { pc, word, effects: { ...effectsOf(done), began } };
  }

  const interrupts = {
    allows: (code: number) => model.dueInterrupt(pending) === 2 ** 31 + code,
    enter() {
      const { pc, effects } = step();
      return { ...effects, mepc: pc };
    },
  };
  const listing = { disassemble: disassembleRv32, wordBytes: 4 };
  return lockstep(sim, { ...options, ...listing, clock, events: { read }, model: { step, interrupts } });
}

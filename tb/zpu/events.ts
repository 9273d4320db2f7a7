import type { Simulation } from "../../sim/index.ts";
import type { EventTap, ProcessorEvent } from "../harness/events.ts";

/** Reads a core's `trace` port. `path` leads to the core: `"cpu."` in a system, and `""` if it is the top. */
export function tapEvents(sim: Simulation, path: string): EventTap {
  const [retired, interrupted, pc, opcode, sp, top] = ["retired", "interrupted", "pc", "opcode", "sp", "top"].map(
    (field) => sim.probe(`${path}trace_${field}`),
  );
  return {
    read(): ProcessorEvent[] {
      if (retired.get() === 0 && interrupted.get() === 0) return [];
      const effects = { sp: sp.get(), top: top.get() };
      if (interrupted.get() === 1) return [{ interrupt: 0, effects }];
      return [{ pc: pc.get(), word: opcode.get(), effects }];
    },
  };
}

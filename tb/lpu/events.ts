import type { Simulation } from "../../sim/index.ts";
import type { EventTap } from "../harness/events.ts";

/** The instructions that an `lpu` completes, each with the stack pointer after it and the byte that it stores. */
export function tapEvents(sim: Simulation): EventTap {
  const probe = (name: string) => sim.probe(`cpu.${name}`);
  const [pc, opcode, sp] = ["code_address", "code_opcode", "sequencer.nextSp"].map(probe);
  const [stores, address, stored] = ["bus_enable", "bus_address", "bus_writeData"].map(probe);
  return {
    valid: sim.probe("cpu.sequencer.retire"),
    read() {
      const written = stores.get() === 1 ? { address: address.get(), stored: stored.get() } : {};
      return [{ pc: pc.get(), word: opcode.get(), effects: { sp: sp.get(), ...written } }];
    },
  };
}

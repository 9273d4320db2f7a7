import type { Simulation } from "../../sim/index.ts";
import type { Effects, EventTap, ProcessorEvent } from "../harness/events.ts";
import type { Rv32Step } from "../models/rv32/model.ts";
import { registerNames } from "../models/rv32/names.ts";

const storeNames: Readonly<Record<number, string>> = { 1: "byte", 2: "half", 4: "word" };

/** What an instruction or a trap did, as traces and lockstep show it. */
export function effectsOf({ write, store, trap }: Pick<Rv32Step, "write" | "store" | "trap">): Effects {
  return {
    ...(write && { [registerNames[write.rd]]: write.value }),
    ...(store && { address: store.address, [storeNames[store.size]]: store.value }),
    ...(trap && { mcause: trap.cause, mtval: trap.value }),
  };
}

/** Watches the end of the pipeline for retired instructions and traps. */
export function tapEvents(sim: Simulation): Required<EventTap> {
  const probes = <Name extends string>(prefix: string, ...names: Name[]) =>
    names.map((name) => sim.probe(`cpu.${prefix}_${name}`));
  const [pc, instruction, action] = probes("decoded", "pc", "instruction", "action");
  const [writes, rd, result] = probes("writeBack", "enable", "rd", "value");
  const [accesses, stores, address, lanes, data] = probes("data", "enable", "write", "address", "lanes", "writeData");
  const [interrupt, code, trapValue] = probes("trap", "interrupt", "code", "value");
  const [traps] = probes("step", "trap");

  function storeOnBus(): Rv32Step["store"] {
    const bytes = [0, 1, 2, 3].filter((lane) => ((lanes.get() >> lane) & 1) === 1);
    const value = (data.get() >>> (8 * bytes[0])) % 256 ** bytes.length;
    return { address: address.get() - (address.get() % 4) + bytes[0], size: bytes.length, value };
  }

  function read(): ProcessorEvent[] {
    const cause = interrupt.get() * 2 ** 31 + code.get();
    const effects = effectsOf({
      write: writes.get() === 1 ? { rd: rd.get(), value: result.get() } : undefined,
      store: accesses.get() === 1 && stores.get() === 1 ? storeOnBus() : undefined,
      trap: traps.get() === 1 ? { cause, value: trapValue.get() } : undefined,
    });
    if (traps.get() === 1 && interrupt.get() === 1)
      return [{ interrupt: code.get(), effects: { ...effects, mepc: pc.get() } }];
    return [{ pc: pc.get(), word: action.label() === "fetchFault" ? 0 : instruction.get(), effects }];
  }

  return { valid: sim.probe("cpu.progress.finished"), read };
}

import type { Probe, Simulation } from "../../sim/index.ts";
import type { EventTap, ProcessorEvent } from "../harness/events.ts";

const banked = (mode: string, first: number): string[] =>
  ["r8", "r9", "r10", "r11", "r12", "sp", "lr"].slice(first - 8).map((name) => name + mode);

/** The entries of the register file. The two after them hold nothing that a program can see. */
const entryNames = [
  ..."r0 r1 r2 r3 r4 r5 r6 r7".split(" "),
  ...banked("", 8),
  ...banked("_fiq", 8),
  ...["_svc", "_abt", "_irq", "_und"].flatMap((mode) => banked(mode, 13)),
];

const storeBytes: Readonly<Record<string, number>> = { byte: 1, half: 2 };

/** Watches MA and WB of the `stormCore` at `path` for retired instructions and for interrupts and aborts. */
export function tapStormEvents(sim: Simulation, path = ""): Required<EventTap> {
  const probe = (name: string): Probe => sim.probe(`${path === "" ? "" : `${path}.`}${name}`);
  const probes = (prefix: string, names: string): Probe[] =>
    names.split(" ").map((name) => probe(`cpu.${prefix}_${name}`));
  const [valid, last, pc, word, cause] = probes("wb", "valid last pc word cause");
  const [writes, rd, value] = probes("fromWb", "writes rd value");
  const [inMa, action, address, data, size] = probes("ma", "valid action address data size");
  const [failed, coprocessorData] = [probe("cpu.memory.failed"), probe("cpu.coprocessor_readData")];
  const statuses = Object.entries({ cpsr: "current", spsr: "saved" }).map(([name, register]) => {
    const [flags, masks, mode] = probes(`execute.psr.${register}`, "flags masks mode");
    return { name, read: () => flags.get() * 2 ** 28 + masks.get() * 2 ** 6 + mode.get() };
  });

  /** What the steps of the next instruction to retire have done so far. */
  let effects: Record<string, number> = {};
  let [outside, accesses] = [0, 0];

  function leaveWriteBack(): ProcessorEvent[] {
    if (writes.get() === 1 && rd.get() < entryNames.length) effects[entryNames[rd.get()]] = value.get();
    if (last.get() === 0) return [];
    const event =
      cause.get() > 2 ? { interrupt: cause.get(), effects } : { pc: pc.get(), word: word.get(), effects, outside };
    [effects, outside, accesses] = [{}, 0, 0];
    return [event];
  }

  function leaveMemoryAccess(): void {
    for (const { name, read } of statuses) effects[name] = read();
    const name = action.label();
    if (name === "readCoprocessor") outside = coprocessorData.get();
    if (name !== "load" && name !== "store") return;
    outside += failed.get() << accesses++;
    if (name === "load" || failed.get() === 1) return;
    const bytes = storeBytes[size.label()] ?? 4;
    effects[`mem${8 * bytes}[0x${(address.get() - (address.get() % bytes)).toString(16)}]`] = data.get() % 256 ** bytes;
  }

  function read(): ProcessorEvent[] {
    const events = valid.get() === 1 ? leaveWriteBack() : [];
    if (inMa.get() === 1) leaveMemoryAccess();
    return events;
  }

  return { valid: sim.probe(`${path === "" ? "" : `${path}.`}run`), read };
}

import { SimulationError, type Clock, type Simulation } from "../../sim/index.ts";
import type { Effects, ProcessorEvent, Retirement } from "../harness/events.ts";
import { lockstep, type LockstepOptions, type LockstepResult } from "../harness/lockstep.ts";
import type { ZpuModel, ZpuRequest, ZpuStep } from "../models/zpu/model.ts";
import { disassembleZpu } from "../models/zpu/opcodes.ts";
import { tapEvents } from "./events.ts";

/** The options of `zpuLockstep`. */
export interface ZpuLockstepOptions extends Pick<LockstepOptions, "isLast" | "stimuli" | "maxCycles" | "image"> {
  /** Leads to the core: `"cpu."`, the default, in a system, and `""` if it is the top module. */
  readonly path?: string;
}

const ioEffects = (io: ZpuStep["io"]): Effects =>
  io ? { address: io.address, [io.write ? "out" : "in"]: io.value } : {};

/**
 * Runs a core that has just left reset beside a model with the same options. They must agree on the stack pointer, the
 * top cell, each I/O access, the clock in which each instruction ends, and which instruction an interrupt replaces.
 */
export function zpuLockstep(
  sim: Simulation,
  clock: Clock,
  model: ZpuModel,
  { path = "cpu.", ...options }: ZpuLockstepOptions,
): Promise<LockstepResult> {
  const events = tapEvents(sim, path);
  const probe = (name: string) => sim.probe(path + name);
  const [line, breakpoint] = ["interrupt", "breakpoint"].map(probe);
  const [override, vector] = model.isPipelined ? ["override", "vector"].map(probe) : [];
  const [reads, writes, address, written, answer, busy] = [
    "read",
    "write",
    "address",
    "write_data",
    "read_data",
    "busy",
  ].map((name) => probe(`io_${name}`));

  // Both cores spend the first two clocks on reading the top of the stack.
  let [cycle, ended, waits, breaks] = [-1, 1, 0, 0];
  let [decides, sensed] = [model.isPipelined ? 2 : 3, 0];
  let requests: ZpuRequest[] = [];
  let [io, isWaiting]: [ZpuStep["io"], boolean] = [undefined, false];

  function watchIo(): void {
    if (isWaiting && busy.get() === 1) waits++;
    else if (isWaiting) [io, isWaiting] = [io?.write === false ? { ...io, value: answer.get() } : io, false];
    if (reads.get() === 0 && writes.get() === 0) return;
    if (io !== undefined)
      throw new SimulationError(`At cycle ${cycle + 1}, one instruction has made two I/O accesses.`);
    [io, isWaiting] = [{ write: writes.get() === 1, address: address.get(), value: written.get() }, true];
  }

  function read(): ProcessorEvent[] {
    cycle++;
    requests.push({ interrupt: line.get() === 1, override: override?.get() === 1, vector: vector?.get() });
    breaks += breakpoint.get();
    watchIo();
    const effects = { ...ioEffects(io), breaks: breaks || undefined, ended: cycle };
    return events.read().map((event) => ({ ...event, outside: io?.value, effects: { ...event.effects, ...effects } }));
  }

  /** The inputs in the clock in which the core chose between the next instruction and an interrupt. */
  function request(): ZpuRequest {
    if (requests.slice(0, decides - sensed).some(({ interrupt }) => !interrupt)) model.lineFell();
    [requests, sensed] = [requests.slice(decides - sensed), decides];
    return requests.at(0) ?? { interrupt: false };
  }

  function account(done: ZpuStep, isBreakpoint: boolean): Effects {
    ended = (model.isPipelined ? decides - 1 : ended) + done.clocks + waits;
    decides = ended + (model.isPipelined ? 1 + Number(done.refills) : 2);
    [io, waits, breaks] = [undefined, 0, 0];
    return { sp: model.sp, top: model.slot(0), ...ioEffects(done.io), breaks: isBreakpoint ? 1 : undefined, ended };
  }

  function step(outside: number | undefined): Retirement {
    const due = model.accepts(request()) ? { interrupt: 1 } : {};
    const done = model.step(outside);
    return { pc: done.pc, word: done.opcode, effects: { ...account(done, done.opcode === 0), ...due } };
  }

  const interrupts = {
    allows: () => model.accepts(request()),
    enter: () => account(model.enterInterrupt(request()), false),
  };
  const listing = { disassemble: disassembleZpu, wordBytes: 1 };
  return lockstep(sim, { ...options, ...listing, clock, events: { read }, model: { step, interrupts } });
}

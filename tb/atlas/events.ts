import type { Simulation } from "../../sim/index.ts";
import type { EventTap, ProcessorEvent } from "../harness/events.ts";

/** One cycle of an instruction, on its way from EX to the end of WB. */
interface Slot {
  readonly event: { readonly pc: number; readonly word: number; readonly interrupt?: number; outside?: number };
  /** Both cycles of an instruction share them. */
  readonly effects: Record<string, number | undefined>;
  readonly msrBefore: number;
  isLast: boolean;
}

/**
 * Follows each instruction from EX to WB, and reports it as it leaves. `r0` to `r7` are the system bank, and `u0` to `u7`
 * the user bank. With `timed`, `cycle` is the clock at which it reached EX, counted from the first instruction or the
 * first after a SLEEP.
 */
export function tapEvents(sim: Simulation, { core = "core.", timed = false } = {}): EventTap {
  const probes = (prefix: string, names: string) =>
    names.split(" ").map((name) => sim.probe(`${core}cpu.${prefix}${name}`));
  const [ce, trap, commits] = probes("", "ce trap commits");
  const [valid, second, pc, word, operation] = probes("decoded_", "valid second pc word operation");
  const [transfer, writesCoprocessor, command, sent] = probes("request_", "transfer write command writeData");
  const answers = probes("", "userCoprocessor_readData systemCoprocessor_readData");
  const [stores, address, data] = probes("data_", "write address writeData");
  const [writes, rd, value] = probes("writeBack_", "enable rd value");
  const msrBits = probes(
    "msr_",
    `m s x1 x0 gx cp ${"t n o c z".replaceAll(/\w/g, "system_$&")} ${"t n o c z".replaceAll(/\w/g, "user_$&")}`,
  );
  const page = sim.probe(`${core}system.dataPage`);
  let [inMa, inWb]: (Slot | undefined)[] = [];
  let cycle: number | undefined;

  function enter(msr: number): Slot | undefined {
    if (valid.get() === 0) return undefined;
    if (second.get() === 1 && inMa !== undefined) {
      inMa.isLast = false;
      return { ...inMa, msrBefore: msr, isLast: true };
    }
    const cause = trap.get();
    const event: Slot["event"] = {
      pc: pc.get(),
      word: word.get(),
      interrupt: cause === 1 || cause === 2 ? 2 * cause : undefined,
    };
    cycle ??= 0;
    const effects: Slot["effects"] = { trap: cause > 2 ? 2 * cause : undefined, cycle: timed ? cycle : undefined };
    const kind = commits.get() === 1 ? operation.label() : undefined;
    if (kind === "sleep") cycle = undefined;
    if (kind === "coprocessor" && transfer.get() === 1) {
      const number = (event.word >> 10) & 1;
      if (writesCoprocessor.get() === 0) event.outside = answers[number].get();
      else effects[`cp${number}.c${command.get() >> 6}.${command.get() & 7}`] = sent.get();
    }
    return { event, effects, msrBefore: msr, isLast: true };
  }

  function read(): ProcessorEvent[] {
    if (ce.get() === 0) return [];
    const msr = msrBits.reduce((bits, bit) => 2 * bits + bit.get(), 0);
    const leaving = inWb;
    if (leaving !== undefined && writes.get() === 1)
      leaving.effects[`${rd.get() < 8 ? "u" : "r"}${rd.get() % 8}`] = value.get();
    if (inMa !== undefined && msr !== inMa.msrBefore) inMa.effects.msr = msr;
    if (inMa !== undefined && stores.get() === 1)
      Object.assign(inMa.effects, { page: page.get(), address: address.get() & 0xfffe, stored: data.get() });
    if (cycle !== undefined) cycle++;
    [inMa, inWb] = [enter(msr), inMa];
    if (leaving?.isLast !== true) return [];
    const { interrupt, ...retired } = leaving.event;
    return [{ ...(interrupt === undefined ? retired : { interrupt }), effects: leaving.effects }];
  }

  return { read };
}

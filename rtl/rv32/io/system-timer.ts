import { bitsFor, cat, clocked, defineModule, output, signal, when } from "../../../sim/index.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { registerMap } from "../../lib/registers/map.ts";
import { interruptPorts, peripheralPorts } from "./peripheral.ts";

export const systemTimerRegisters = registerMap(
  "system",
  { width: 32, size: 0x10 },
  {
    time: { offset: 0x0, access: "ro", doc: "Microseconds since reset" },
    timeh: { offset: 0x4, access: "ro", doc: "Its high half" },
    timecmp: { offset: 0x8, doc: "Interrupt 7 is requested while TIME is at least this" },
    timecmph: { offset: 0xc, doc: "Its high half" },
  },
);

const ports = { ...peripheralPorts, ...interruptPorts, time: output(64, { init: 0 }) };

/** TIME and TIMECMP, the machine timer of the privileged specification. */
export const systemTimer = (clockMHz: number) =>
  defineModule("rv32_system_timer", ports, (io) => {
    const { regs, readData, applyBus } = registerBank(systemTimerRegisters, io.bus);
    const prescaler = signal("prescaler", bitsFor(clockMHz), { init: 0 });

    clocked({ clock: io.clk, reset: io.rst }, () => {
      applyBus();
      when(prescaler.eq(clockMHz - 1), () => {
        prescaler.assign(0);
        io.time.assign(io.time.add(1));
      }).otherwise(() => prescaler.assign(prescaler.add(1)));
    });

    regs.time.value.assign(io.time.slice(31, 0));
    regs.timeh.value.assign(io.time.slice(63, 32));
    io.readData.assign(readData);
    io.interrupt.assign(io.time.ge(cat(regs.timecmph.value, regs.timecmp.value)));
    // Software parks the timer by setting TIMECMPH to all ones, half a million years ahead.
    io.armed.assign(regs.timecmph.value.all().not());
  });

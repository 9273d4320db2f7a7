import { clocked, defineModule, mux, output, signal, when } from "../../../sim/index.ts";
import { registerMap, type RegisterMap } from "../../lib/registers/map.ts";
import { bankOf, unitPorts } from "./peripheral.ts";

export const maxPwmUnits = 16;

export const timerRegisters = registerMap(
  "timer",
  { width: 32, size: 0x20 },
  {
    start: { offset: 0x00, width: maxPwmUnits, access: "strobe", doc: "A 1 starts that PWM unit at the next tick" },
    stop: { offset: 0x04, width: maxPwmUnits, access: "strobe", doc: "A 1 stops that unit at the end of its cycle" },
    status: { offset: 0x08, width: 16, access: "const", doc: "Reserved" },
    config: {
      offset: 0x0c,
      fields: {
        pwmclkdiv: { width: 15, doc: "The clocks in a tick, minus 1" },
        creset: { at: 15, doc: "A write to START begins a new tick" },
      },
    },
  },
);

const ports = { ...unitPorts, tick: output(1), enabled: output(maxPwmUnits, { init: 0 }) };

/** The time base and the start and stop switches that all PWM units share. */
export const timerUnit = (map: RegisterMap) =>
  defineModule("zpu_timer", ports, (io) => {
    const { regs, readData, applyBus } = bankOf<typeof timerRegisters>(map, io.bus);
    const count = signal("count", 15, { init: 0 });
    io.read_data.assign(readData);
    io.tick.assign(count.ge(regs.config.pwmclkdiv));

    clocked({ clock: io.clk, reset: io.rst }, () => {
      applyBus();
      count.assign(mux(io.tick, 0, count.add(1)));
      when(io.bus.write, () => io.enabled.assign(io.enabled.or(regs.start.value).and(regs.stop.value.not())));
      when(regs.start.isWritten.and(regs.config.creset), () => count.assign(0));
    });
  });

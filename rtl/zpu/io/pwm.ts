import { clocked, defineModule, input, output, signals, when } from "../../../sim/index.ts";
import { registerMap, type RegisterMap } from "../../lib/registers/map.ts";
import { bankOf, unitPorts } from "./peripheral.ts";

export const pwmRegisters = registerMap(
  "pwm",
  { width: 32 },
  {
    config: {
      offset: 0x00,
      fields: {
        tmr_irqen: { doc: "Interrupts at the end of count PERIOD" },
        default: { at: 1, doc: "The output while stopped, and for counts 0 to PERIOD" },
        tmode: { at: 6, width: 2, doc: "Stored, and without effect" },
      },
    },
    status: { offset: 0x04, fields: { tmr_run: { at: 1, access: "ro", doc: "The counter runs" } } },
    width: { offset: 0x08, width: 16, doc: "The ticks in a cycle, minus 1" },
    period: { offset: 0x0c, width: 16, doc: "The ticks before the output turns over, minus 1" },
    counter: { offset: 0x10, width: 16, access: "ro", doc: "Counts from 0 to WIDTH" },
  },
);

const ports = {
  ...unitPorts,
  tick: input(1),
  enabled: input(1),
  out: output(1),
  /** High for one clock. */
  irq: output(1, { init: 0 }),
  /** For testbenches: `irq` will come with no help from software. */
  armed: output(1),
};

/** A PWM unit. A cycle runs with the WIDTH and PERIOD that it began with. */
export const pwmUnit = (map: RegisterMap) =>
  defineModule("zpu_pwm", ports, (io) => {
    const { regs, readData, applyBus } = bankOf<typeof pwmRegisters>(map, io.bus);
    const { width, period, turned } = signals({ width: 16, period: 16, turned: 1 }, { init: 0 });
    const [counter, running, interrupts] = [regs.counter.value, regs.status.tmr_run, regs.config.tmr_irqen];
    io.read_data.assign(readData);
    io.out.assign(regs.config.default.xor(turned));
    const inThisCycle = running.and(turned.not(), period.le(width));
    const inLaterCycles = io.enabled.and(regs.period.value.le(regs.width.value));
    io.armed.assign(io.irq.or(interrupts.and(inThisCycle.or(inLaterCycles))));

    function count(): void {
      counter.assign(counter.add(1));
      when(running.and(counter.eq(period)), () => {
        turned.assign(1);
        io.irq.assign(interrupts);
      });
      when(running.not().or(counter.eq(width)), () => {
        running.assign(io.enabled);
        counter.assign(0);
        turned.assign(0);
        width.assign(regs.width.value);
        period.assign(regs.period.value);
      });
    }

    clocked({ clock: io.clk, reset: io.rst }, () => {
      applyBus();
      io.irq.assign(0);
      when(io.tick.and(running.or(io.enabled)), count);
    });
  });

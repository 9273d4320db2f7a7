import { anyOf, cat, defineModule, flip, input, instance, lit, output, wire, type Bits } from "../../../sim/index.ts";
import { ioBus } from "../cpu/ports.ts";
import { customPins, customUnit } from "../io/custom.ts";
import { gpioBank, gpioPins } from "../io/gpio.ts";
import { pwmUnit } from "../io/pwm.ts";
import { interruptController, sourceCount } from "../io/sic.ts";
import { spiPins, spiUnit } from "../io/spi.ts";
import { consolePins, systemControl } from "../io/sysctrl.ts";
import { timerUnit } from "../io/timer.ts";
import { uartPins, uartUnit } from "../io/uart.ts";
import { vectorPorts } from "../ng/execute.ts";
import { addressDecoder } from "./address-decoder.ts";
import type { ZpuInstance, ZpuSystem } from "./description.ts";
import type { ZpuUnitKind } from "./kinds.ts";

export const unitsOf = ({ instances }: ZpuSystem, wanted: ZpuUnitKind): ZpuInstance[] =>
  instances.filter(({ kind }) => kind === wanted);

/** A list for each kind of unit, in the order of the description; custom units go by name. */
export const systemPins = (system: ZpuSystem) => ({
  /** The outputs of the first GPIO bank. */
  port_out: output(16),
  nmi: input(1, { default: 0 }),
  console: consolePins,
  gpio: unitsOf(system, "gpio").map(() => gpioPins),
  pwm: unitsOf(system, "pwm").map(() => output(1)),
  spi: unitsOf(system, "spi").map(() => spiPins),
  uart: unitsOf(system, "uart").map(() => uartPins),
  custom: Object.fromEntries(unitsOf(system, "custom").map(({ name, map }) => [name, customPins(map)])),
});

interface Source {
  readonly irq: Bits<1>;
  /** It will interrupt by itself; it would if a byte arrived. */
  readonly armed: Bits<1>;
  readonly listening: Bits<1>;
}

/** The address decoder and the units of a description. `architecture` is the core's number, for SysCtrl. */
export function ioBlock(system: ZpuSystem, architecture: number) {
  const ports = {
    clk: input(1),
    rst: input(1),
    cpu: flip(ioBus),
    cpu_reset: output(1),
    interrupt: output(1),
    ...flip(vectorPorts),
    /** For testbenches: the core ignores the present request; another will come by itself; one would if a byte arrived. */
    spent: input(1),
    armed: output(1),
    listening: output(1),
    ...systemPins(system),
  };

  return defineModule("zpu_io", ports, ({ clk, ...io }) => {
    const never = lit(1, 0);
    const decoder = instance("decoder", addressDecoder(system.instances), { clk, cpu: io.cpu });
    const busOf = (unit: ZpuInstance) => ({ clk, ...decoder.units[system.instances.indexOf(unit)] });

    const [sys] = unitsOf(system, "sys");
    const identity = { architecture, ...system.revision };
    const resets = { rst: io.rst, system_reset: io.cpu_reset };
    const control = instance(sys.name, systemControl(sys.map), {
      ...busOf(sys),
      ...identity,
      ...resets,
      console: io.console,
    });
    const common = (unit: ZpuInstance) => ({ ...busOf(unit), rst: control.peripheral_reset });

    const banks = unitsOf(system, "gpio").map((unit, at) =>
      instance(unit.name, gpioBank(unit.map), { ...common(unit), pins: io.gpio[at] }),
    );
    io.port_out.assign(banks.at(0)?.pins.out ?? 0);
    wire("port_write", banks.at(0)?.written ?? never);
    unitsOf(system, "spi").forEach((unit, at) =>
      instance(unit.name, spiUnit(unit.map), { ...common(unit), pins: io.spi[at] }),
    );
    for (const unit of unitsOf(system, "custom"))
      instance(unit.name, customUnit(unit.map), { ...common(unit), pins: io.custom[unit.name] });

    const sources = new Map<string | undefined, Source>();
    unitsOf(system, "uart").forEach((unit, at) => {
      const { irq, listening } = instance(unit.name, uartUnit(unit.map), { ...common(unit), pins: io.uart[at] });
      sources.set(unit.name, { irq, armed: irq, listening });
    });
    for (const base of unitsOf(system, "timer")) {
      const { tick, enabled } = instance(base.name, timerUnit(base.map), common(base));
      unitsOf(system, "pwm").forEach((unit, at) => {
        const connections = { ...common(unit), tick, enabled: enabled.bit(at), out: io.pwm[at] };
        const { irq, armed } = instance(unit.name, pwmUnit(unit.map), connections);
        sources.set(unit.name, { irq, armed, listening: never });
      });
    }

    const { nmi, interrupt, override, vector, acknowledge, rearm, spent } = io;
    const controller = unitsOf(system, "sic").at(0);
    if (controller === undefined) {
      for (const idle of [interrupt, override, vector, io.armed, io.listening]) idle.assign(0);
      return;
    }
    const each = (line: keyof Source): Bits<1>[] =>
      Array.from({ length: sourceCount }, (_, at) => sources.get(system.interrupts[at])?.[line] ?? never);
    const sic = instance(controller.name, interruptController(controller.map), {
      ...common(controller),
      nmi,
      interrupt,
      override,
      vector,
      acknowledge,
      rearm,
      spent,
      sources: cat(...each("irq").reverse()).resize(sourceCount),
    });
    const gets = (line: keyof Source): Bits<1> => anyOf(each(line).map((bit, at) => bit.and(sic.open_sources.bit(at))));
    io.armed.assign(sic.requesting.or(gets("armed")));
    io.listening.assign(gets("listening"));
  });
}

import {
  anyOf,
  cat,
  clocked,
  defineModule,
  inout,
  input,
  instance,
  lit,
  output,
  priority,
  signal,
  when,
  type Bits,
} from "../../../sim/index.ts";
import { dataPort } from "../buses.ts";
import { InterruptKinds } from "../cpu/stages.ts";
import { gpio, gpioRegisters } from "./gpio.ts";
import { i2c, i2cRegisters } from "./i2c.ts";
import { spi1, spi1Registers, spi2, spi2Registers } from "./spi.ts";
import { systemTimer, systemTimerRegisters } from "./system-timer.ts";
import { timer1, timer1Registers } from "./timer1.ts";
import { timer2Registers } from "./timer2-registers.ts";
import { timer2 } from "./timer2.ts";
import { uart, uartRegisters } from "./uart.ts";

/** The register map of each peripheral of `rv32`, and where it lies in the I/O region. */
export const peripherals = {
  gpioa: { offset: 0x00, map: gpioRegisters },
  uart1: { offset: 0x20, map: uartRegisters },
  i2c1: { offset: 0x40, map: i2cRegisters },
  spi1: { offset: 0x60, map: spi1Registers },
  spi2: { offset: 0x70, map: spi2Registers },
  timer1: { offset: 0x80, map: timer1Registers },
  timer2: { offset: 0xa0, map: timer2Registers },
  system: { offset: 0xf0, map: systemTimerRegisters },
};

const pulledUp = inout(1, { pull: "up" });

/** The pins of the peripherals. */
export const pins = {
  port_in: input(32, { default: 0 }),
  port_out: output(32),
  uart1: { rx: input(1, { default: 1 }), tx: output(1) },
  i2c1: { scl: pulledUp, sda: pulledUp },
  spi1: { sck: output(1), mosi: pulledUp, miso: input(1, { default: 1 }), nss: output(1) },
  spi2: { sck: output(1), mosi: output(1), miso: input(1, { default: 1 }) },
  timer2: { oct: output(1), oca: output(1), ocb: output(1), occ: output(1) },
};

const ports = {
  clk: input(1),
  rst: input(1),
  data: dataPort,
  ...pins,
  time: output(64),
  timerInterrupt: output(1),
  /** Bit 0 is interrupt 16. */
  localInterrupts: output(16),
  /** Such an interrupt is on its way. */
  armed: output(InterruptKinds),
  /** A character on the serial line would interrupt. */
  listening: output(1),
};

/** All peripherals, in 256 bytes of address space. Where there is no register, reads give 0. */
export const ioBlock = (clockMHz: number) =>
  defineModule("rv32_io", ports, (io) => {
    const { clk, rst, data, listening } = io;
    const address = data.address.slice(7, 0);

    /** The ports that every peripheral has, for this one's addresses. */
    function slot(name: keyof typeof peripherals) {
      const { offset, map } = peripherals[name];
      const selected = address.and(0x100 - map.size).eq(offset);
      const readData = signal(`${name}_value`, 32);
      answers.push({ selected, readData });
      const [read, write] = [data.read.and(selected), data.write.and(selected)];
      return { clk, rst, bus: { address, read, write, writeData: data.writeData }, readData };
    }
    const answers: { readonly selected: Bits<1>; readonly readData: Bits<32> }[] = [];

    const { oct: t, oca: a, ocb: b, occ: c } = io.timer2;
    instance("gpioa", gpio, { ...slot("gpioa"), pin: io.port_in, pout: io.port_out });
    instance("spi2", spi2, { ...slot("spi2"), ...io.spi2 });
    const system = instance("system", systemTimer(clockMHz), { ...slot("system"), time: io.time });
    // Interrupts 21 down to 17.
    const local = [
      instance("spi1", spi1, { ...slot("spi1"), ...io.spi1 }),
      instance("i2c1", i2c, { ...slot("i2c1"), ...io.i2c1 }),
      instance("timer2", timer2, { ...slot("timer2"), oc: { t, a, b, c } }),
      instance("uart1", uart, { ...slot("uart1"), ...io.uart1, listening }),
      instance("timer1", timer1, slot("timer1")),
    ];

    io.timerInterrupt.assign(system.interrupt);
    io.localInterrupts.assign(cat(...local.map(({ interrupt }) => interrupt), lit(1, 0)).zext(16));
    io.armed.assign({ timer: system.armed, local: anyOf(local.map(({ armed }) => armed)) });

    const addressed = priority(
      answers.map(({ selected, readData }) => [selected, readData]),
      lit(32, 0),
    );
    clocked({ clock: clk, reset: rst }, () => when(data.read, () => data.readData.assign(addressed)));
  });

import { clocked, defineModule, input, instance, lit, output, select, when } from "../../../sim/index.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { registerMap } from "../../lib/registers/map.ts";
import { uartReceiver, uartTransmitter } from "../../lib/uart.ts";
import { interruptPorts, peripheralPorts } from "./peripheral.ts";

export const uartRegisters = registerMap(
  "uart1",
  { width: 32, size: 0x20 },
  {
    data: {
      offset: 0x0,
      fields: {
        tx: { width: 9, access: "strobe", doc: "Starts a frame and clears TC" },
        rx: { width: 9, access: "ro", doc: "The last character. Reading clears PE, RC, RF and FE" },
      },
    },
    baud: { offset: 0x4, width: 16, doc: "A bit lasts BAUD + 1 clocks" },
    ctrl: {
      offset: 0x8,
      fields: {
        tcie: { at: 7, doc: "TC interrupts" },
        rcie: { at: 6, doc: "RC interrupts" },
        parity: { at: 5, doc: "Frames have a parity bit" },
        odd: { at: 4, doc: "The parity is odd" },
        size: { at: 2, width: 2, doc: "0 or 1: 8 data bits; 2: 9; 3: 7" },
        sp: { at: 0, doc: "Two stop bits" },
      },
    },
    stat: {
      offset: 0xc,
      fields: {
        tc: { at: 4, doc: "The last stop bit is out" },
        pe: { at: 3, doc: "Parity error" },
        rc: { at: 2, doc: "A character has arrived" },
        rf: { at: 1, doc: "A start bit was too short" },
        fe: { at: 0, doc: "A stop bit was low" },
      },
    },
  },
);

const ports = {
  ...peripheralPorts,
  ...interruptPorts,
  /** A character on `rx` would raise `interrupt`. */
  listening: output(1),
  rx: input(1),
  tx: output(1),
};

/** UART1: 7 to 9 data bits, with no buffer on either side. */
export const uart = defineModule("rv32_uart", ports, (io) => {
  const { clk, rst } = io;
  const { regs, readData, applyBus, raise } = registerBank(uartRegisters, io.bus);
  const { data, baud, ctrl, stat } = regs;

  const size = select(
    ctrl.size,
    [
      [0b10, 9],
      [0b11, 7],
    ],
    lit(4, 8),
  );
  const format = { clk, rst, divider: baud.value, size, parity: ctrl.parity, odd: ctrl.odd };
  const transmitter = instance("transmitter", uartTransmitter(), {
    ...format,
    two_stop: ctrl.sp,
    start: data.isWritten,
    data: data.tx,
    tx: io.tx,
  });
  const receiver = instance("receiver", uartReceiver({ stages: 1 }), { ...format, rx: io.rx, data: data.rx });

  clocked({ clock: clk, reset: rst }, () => {
    applyBus();
    when(data.isWritten, () => stat.tc.assign(0));
    when(data.isRead, () => [stat.pe, stat.rc, stat.rf, stat.fe].forEach((flag) => flag.assign(0)));
    raise(stat.tc, transmitter.done);
    raise(stat.rf, receiver.false_start);
    when(receiver.valid, () => {
      stat.rc.assign(1);
      raise(stat.pe, receiver.parity_error);
      raise(stat.fe, receiver.framing_error);
    });
  });

  io.readData.assign(readData);
  io.interrupt.assign(stat.tc.and(ctrl.tcie).or(stat.rc.and(ctrl.rcie)));
  io.armed.assign(transmitter.busy.and(ctrl.tcie));
  io.listening.assign(ctrl.rcie);
});

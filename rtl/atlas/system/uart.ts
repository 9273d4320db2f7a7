import { clocked, defineModule, input, instance, output, when } from "../../../sim/index.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { registerMap } from "../../lib/registers/map.ts";
import { uartReceiver, uartTransmitter } from "../../lib/uart.ts";
import { at, space, unitPorts } from "./unit.ts";

export const uartRegisters = registerMap("uart", space, {
  uart_rtx_sd: {
    offset: at(2, 0),
    fields: {
      send: { width: 8, access: "strobe", doc: "Sends a byte, unless the UART is busy or off" },
      received: { width: 8, access: "ro", doc: "The last byte that came in" },
      ready: { at: 15, access: "rc", doc: "That byte has not been read" },
    },
  },
  uart_prsc: { offset: at(2, 1), doc: "A bit lasts this many clocks, plus 1" },
  com_ctrl: {
    offset: at(2, 2),
    doc: "The UART's bits",
    fields: { busy: { at: 5, access: "ro", doc: "It is sending" }, enable: { at: 6, doc: "It is on" } },
  },
});

const ports = { ...unitPorts, rx: input(1), tx: output(1), ready: output(1), busy: output(1), enabled: output(1) };

/** 8N1. The transmitter rests for one more bit after its stop bit. */
export const uart = defineModule("atlas_uart", ports, (io) => {
  const { regs, readData, applyBus } = registerBank(uartRegisters, io.bus);
  const { send, received, ready, isWritten } = regs.uart_rtx_sd;
  const { busy, enable } = regs.com_ctrl;
  const line = { clk: io.clk, rst: io.rst.or(enable.not()), divider: regs.uart_prsc.value };
  const sending = { start: isWritten, data: send.zext(9), two_stop: 1, busy, tx: io.tx };
  instance("transmitter", uartTransmitter(), { ...line, ...sending });
  const receiver = instance("receiver", uartReceiver(), { ...line, rx: io.rx });

  clocked({ clock: io.clk, reset: io.rst }, () => {
    applyBus();
    when(receiver.valid, () => {
      received.assign(receiver.data.slice(7, 0));
      ready.assign(1);
    });
  });
  io.readData.assign(readData);
  io.ready.assign(ready);
  io.busy.assign(busy);
  io.enabled.assign(enable);
});

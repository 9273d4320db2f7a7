import { clocked, defineModule, flip, input, instance, output, when } from "../../sim/index.ts";
import { registerMap, uartReceiver, uartTransmitter, wishbone, wishboneRegisters } from "../lib/buses.ts";

/** The registers of the UART in `soc`. */
export const socUartRegisters = registerMap(
  "uart",
  { width: 32 },
  {
    send: { offset: 0, width: 8, access: "strobe", doc: "Sends a byte, unless busy" },
    received: { offset: 4, width: 8, access: "ro", doc: "The last byte that came" },
    status: {
      offset: 8,
      fields: {
        busy: { access: "ro", doc: "A byte is being sent" },
        ready: { at: 1, access: "w1c", doc: "A byte has come, with a good stop bit" },
      },
    },
    divider: { offset: 12, width: 16, reset: 416, doc: "A bit lasts this many clocks and one" },
  },
);

const ports = { clk: input(1), rst: input(1), wb: flip(wishbone()), rx: input(1), tx: output(1), irq: output(1) };

/** A serial port for 8N1 frames. */
export const uart = defineModule("soc_uart", ports, ({ clk, rst, wb, rx, tx, irq }) => {
  const clocking = { clock: clk, reset: rst };
  const { regs, applyBus, raise } = wishboneRegisters(socUartRegisters, wb, clocking);
  const line = { clk, rst, divider: regs.divider.value };
  const data = regs.send.value.zext(9);
  const transmitter = instance("transmitter", uartTransmitter(), { ...line, tx, data, start: regs.send.isWritten });
  const receiver = instance("receiver", uartReceiver(), { ...line, rx });
  const arrives = receiver.valid.and(receiver.framing_error.not());
  regs.status.busy.assign(transmitter.busy);
  irq.assign(regs.status.ready);
  clocked(clocking, () => {
    applyBus();
    raise(regs.status.ready, arrives);
    when(arrives, () => regs.received.value.assign(receiver.data.slice(7, 0)));
  });
});

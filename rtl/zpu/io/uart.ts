import { cat, clocked, defineModule, input, instance, lit, mux, output, signal, when } from "../../../sim/index.ts";
import { registerMap, type RegisterMap } from "../../lib/registers/map.ts";
import { syncFifo } from "../../lib/sync-fifo.ts";
import { uartReceiver, uartTransmitter } from "../../lib/uart.ts";
import { bankOf, unitPorts } from "./peripheral.ts";

export const uartRegisters = registerMap(
  "uart",
  { width: 32, size: 0x20 },
  {
    control: {
      offset: 0x00,
      fields: {
        clkdiv: { width: 10, reset: 0x1d, doc: "A bit lasts 16 times (CLKDIV + 1) clocks" },
        rx_irq_enable: { at: 14, doc: "Interrupts while RXREADY is set" },
        reset: { at: 15, doc: "Holds the UART in reset, which empties the FIFOs and clears the errors" },
      },
    },
    status: {
      offset: 0x04,
      access: "ro",
      fields: {
        rxready: { doc: "The receive FIFO holds a byte" },
        txready: { at: 1, doc: "The transmit FIFO has room" },
        txbusy: { at: 2, doc: "Bytes are waiting or on their way out" },
        frerr: { at: 5, doc: "A stop bit was low, or a start bit too short" },
        txovr: { at: 6, doc: "A byte was written to a full FIFO, and lost" },
        rxovr: { at: 7, doc: "A byte arrived at a full FIFO, and was lost" },
        bitcount: { at: 8, width: 3, doc: "The data bits received of this frame, modulo 8" },
      },
    },
    rxr: {
      offset: 0x08,
      access: "ro",
      doc: "A read takes the oldest byte; 0 if there is none",
      fields: { rxdata: { width: 8 }, dvalid: { at: 8 } },
    },
    txr: { offset: 0x08, width: 8, access: "strobe", doc: "A byte to send" },
  },
);

export const uartPins = { rx: input(1), tx: output(1) };

const ports = {
  ...unitPorts,
  pins: uartPins,
  irq: output(1),
  /** For testbenches: a byte that arrives would interrupt. */
  listening: output(1),
};

const fifo = syncFifo(8, { depth: 64 });
const [transmitterEngine, receiverEngine] = [uartTransmitter({ dividerWidth: 14 }), uartReceiver({ dividerWidth: 14 })];

/** A UART for 8N1 frames, with a FIFO of 64 bytes each way. */
export const uartUnit = (map: RegisterMap) =>
  defineModule("zpu_uart", ports, ({ clk, pins, ...io }) => {
    const { regs, readData, applyBus } = bankOf<typeof uartRegisters>(map, io.bus);
    const { control, status, rxr, txr } = regs;
    const rst = io.rst.or(control.reset);
    const divider = cat(control.clkdiv, lit(4, 15));
    io.read_data.assign(readData);

    const outgoing = instance("tx_fifo", fifo, { clk, rst, write: { enable: txr.isWritten, data: txr.value } });
    const waiting = outgoing.read.empty.not();
    const frame = { start: waiting, data: outgoing.read.data.zext(9) };
    const transmitter = instance("transmitter", transmitterEngine, { clk, rst, divider, tx: pins.tx, ...frame });
    outgoing.read.enable.assign(transmitter.busy.not());
    status.txready.assign(outgoing.write.full.not());
    status.txbusy.assign(waiting.or(transmitter.busy));

    const receiver = instance("receiver", receiverEngine, { clk, rst, divider, rx: pins.rx });
    const write = { enable: receiver.valid, data: receiver.data.slice(7, 0) };
    const incoming = instance("rx_fifo", fifo, { clk, rst, write, read: { enable: rxr.isRead } });
    status.rxready.assign(incoming.read.empty.not());
    status.bitcount.assign(receiver.bits_left.slice(2, 0).neg());
    rxr.dvalid.assign(status.rxready);
    rxr.rxdata.assign(mux(status.rxready, incoming.read.data, 0));
    io.irq.assign(status.rxready.and(control.rx_irq_enable));
    io.listening.assign(control.rx_irq_enable.and(rst.not()));

    clocked({ clock: clk, reset: rst }, () => {
      when(receiver.valid.and(receiver.framing_error).or(receiver.false_start), () => status.frerr.assign(1));
      when(txr.isWritten.and(outgoing.write.full), () => status.txovr.assign(1));
      when(receiver.valid.and(incoming.write.full), () => status.rxovr.assign(1));
    });

    // For testbenches: software has looked for input since it last set the UART up.
    const polled = signal("polled", 1, { init: 0 });
    clocked({ clock: clk, reset: io.rst }, () => {
      applyBus();
      when(status.isRead.or(rxr.isRead), () => polled.assign(1));
      when(control.isWritten, () => polled.assign(0));
    });
  });

import { clocked, defineModule, input, instance, lit, mux, output } from "../../../sim/index.ts";
import { synchronise } from "../../lib/bit-synchroniser.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { registerMap } from "../../lib/registers/map.ts";
import { spiMaster } from "../../lib/spi-master.ts";
import { at, space, unitPorts } from "./unit.ts";

export const spiRegisters = registerMap("spi", space, {
  com_ctrl: {
    offset: at(2, 2),
    doc: "The SPI's bits",
    fields: {
      lsb_first: { at: 0, doc: "Bit 0 goes first" },
      polarity: { at: 1, doc: "SCK rests high" },
      second_edge: { at: 2, doc: "Devices sample on the second edge of a bit" },
      busy: { at: 3, access: "ro", doc: "A frame is under way" },
      auto_cs: { at: 4, doc: "Chip selects are low only during a frame" },
      last_bit: { at: 8, width: 4, doc: "The bits of a frame, minus 1" },
      prescaler: { at: 12, width: 4, doc: "Half a period of SCK lasts 2 to this power clocks, plus 1" },
    },
  },
  spi_data: {
    offset: at(2, 3),
    fields: {
      send: { width: 16, access: "strobe", doc: "Starts a frame, unless one is under way" },
      received: { width: 16, access: "ro", doc: "The last frame that came in" },
    },
  },
  spi_cs: { offset: at(2, 4), width: 8, doc: "A bit for each device that takes part" },
});

/** The pins of eight devices. `cs` is active low. */
export const spiPins = { sck: output(8), mosi: output(8), miso: input(8, { default: 0 }), cs: output(8) };

/** An SPI master for frames of 1 to 16 bits. */
export const spi = defineModule(
  "atlas_spi",
  { ...unitPorts, pins: spiPins, done: output(1), busy: output(1) },
  (io) => {
    const { regs, readData, applyBus } = registerBank(spiRegisters, io.bus);
    const { com_ctrl: control, spi_data: data } = regs;
    const selected = regs.spi_cs.value;
    const clocking = { clock: io.clk, reset: io.rst };
    const master = instance("master", spiMaster({ width: 16, dividerWidth: 16, sampleLate: true }), {
      clk: io.clk,
      rst: io.rst,
      divider: lit(16, 1).shl(control.prescaler),
      last_bit: control.last_bit,
      cpol: control.polarity,
      cpha: control.second_edge,
      lsb_first: control.lsb_first,
      start: data.isWritten,
      tx_data: data.send,
      rx_data: data.received,
      busy: control.busy,
      done: io.done,
      miso: synchronise("miso", io.pins.miso, clocking).and(selected).any(),
    });
    clocked(clocking, applyBus);

    io.pins.sck.assign(master.sck.repeat(8));
    io.pins.mosi.assign(mux(control.busy.and(master.mosi), selected, 0));
    io.pins.cs.assign(mux(control.auto_cs.and(control.busy.not()), 0xff, selected.not()));
    io.readData.assign(readData);
    io.busy.assign(control.busy);
  },
);

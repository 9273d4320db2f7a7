import { clocked, defineModule, input, output, signal, wire } from "../../../sim/index.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { registerMap } from "../../lib/registers/map.ts";
import { at, space, unitPorts } from "./unit.ts";

export const parallelRegisters = registerMap("pio", space, {
  pio_in: { offset: at(2, 5), access: "ro", doc: "The parallel input, a clock late" },
  pio_out: { offset: at(2, 6), doc: "The parallel output" },
  sys_io: {
    offset: at(2, 7),
    fields: {
      sys_in: { width: 8, access: "ro", doc: "The system input, a clock late" },
      sys_out: { at: 8, width: 8, doc: "The system output" },
    },
  },
});

export const parallelPins = { portIn: input(16), portOut: output(16), systemIn: input(8), systemOut: output(8) };

/** The two parallel ports. `changed` is high for a clock after any pin of `portIn` has changed. */
export const parallel = defineModule(
  "atlas_parallel",
  { ...unitPorts, pins: parallelPins, changed: output(1) },
  (io) => {
    const { regs, readData, applyBus } = registerBank(parallelRegisters, io.bus);
    const before = signal("before", 16, { init: 0 });
    clocked({ clock: io.clk, reset: io.rst }, () => {
      applyBus();
      regs.pio_in.value.assign(io.pins.portIn);
      regs.sys_io.sys_in.assign(io.pins.systemIn);
      before.assign(regs.pio_in.value);
    });
    io.changed.assign(before.ne(regs.pio_in.value));
    io.pins.portOut.assign(regs.pio_out.value);
    io.pins.systemOut.assign(regs.sys_io.sys_out);
    io.readData.assign(readData);
    // For testbenches, which also want the writes that change nothing.
    wire("written", regs.pio_out.isWritten);
  },
);

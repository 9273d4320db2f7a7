import { clocked, defineModule, input, output, when } from "../../../sim/index.ts";
import { synchronise } from "../../lib/bit-synchroniser.ts";
import { registerMap, type RegisterMap } from "../../lib/registers/map.ts";
import { bankOf, unitPorts } from "./peripheral.ts";

export const gpioRegisters = registerMap(
  "gpio",
  { width: 32 },
  {
    dir: { offset: 0x00, width: 16, doc: "A 1 makes that pin an output" },
    in: { offset: 0x04, width: 16, access: "ro", doc: "The pins; an output reads as it is driven" },
    out: { offset: 0x08, width: 16, doc: "The levels of the outputs" },
    set: { offset: 0x0c, width: 16, access: "strobe", doc: "A 1 sets that bit of OUT" },
    clr: { offset: 0x10, width: 16, access: "strobe", doc: "A 1 clears that bit of OUT" },
  },
);

/** A pad drives `out` where `dir` is 1. */
export const gpioPins = { in: input(16), out: output(16), dir: output(16) };

/** A bank of 16 pins. `written` is high at the edge at which `out` takes a value. */
export const gpioBank = (map: RegisterMap) =>
  defineModule("zpu_gpio", { ...unitPorts, pins: gpioPins, written: output(1) }, ({ pins, ...io }) => {
    const clocking = { clock: io.clk, reset: io.rst };
    const { regs, readData, applyBus } = bankOf<typeof gpioRegisters>(map, io.bus);
    const [out, dir] = [regs.out.value, regs.dir.value];
    io.read_data.assign(readData);
    io.written.assign(regs.out.isWritten.or(regs.set.isWritten, regs.clr.isWritten));
    pins.out.assign(out);
    pins.dir.assign(dir);
    regs.in.value.assign(synchronise("in", pins.in, clocking).and(dir.not()).or(out.and(dir)));

    clocked(clocking, () => {
      when(io.bus.write, () => out.assign(out.or(regs.set.value).and(regs.clr.value.not())));
      applyBus();
    });
  });

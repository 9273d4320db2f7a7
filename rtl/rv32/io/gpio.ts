import { clocked, defineModule, input, output } from "../../../sim/index.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { registerMap } from "../../lib/registers/map.ts";
import { peripheralPorts } from "./peripheral.ts";

export const gpioRegisters = registerMap(
  "gpioa",
  { width: 32, size: 0x20 },
  {
    pin: { offset: 0x0, access: "ro", doc: "The input port, a clock late" },
    pout: { offset: 0x4, doc: "The output port" },
  },
);

const ports = { ...peripheralPorts, pin: input(32), pout: output(32) };

/** GPIOA: 32 inputs and 32 outputs. */
export const gpio = defineModule("rv32_gpio", ports, (io) => {
  const { regs, readData, applyBus } = registerBank(gpioRegisters, io.bus);
  io.readData.assign(readData);
  io.pout.assign(regs.pout.value);

  clocked({ clock: io.clk, reset: io.rst }, () => {
    applyBus();
    regs.pin.value.assign(io.pin);
  });
});

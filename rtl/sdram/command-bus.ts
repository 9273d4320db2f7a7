import { assert, clocked, comb, defineModule, input, output, when } from "../../sim/index.ts";
import { clockPorts, commandPins } from "./ports.ts";
import { Command } from "./stages.ts";

const ports = {
  ...clockPorts,
  ...commandPins,
  transfer: input(Command),
  banks: input(Command),
  maintenance: input(Command),
  serving: input(1),
  /** Low lets the device power down. It rises a clock or more before any command is wanted. */
  busy: input(1),
  issued: output(Command),
};

/** Chooses each clock's command, and holds it on the pins. */
export const commandBus = defineModule("sdram_command_bus", ports, (io) => {
  const { issued } = io;
  comb(() =>
    when(io.transfer.operation.is("nop").not(), () => issued.assign(io.transfer))
      .elseWhen(io.serving, () => issued.assign(io.banks))
      .otherwise(() => issued.assign(io.maintenance)),
  );

  clocked({ clock: io.clk, reset: io.rst }, () => {
    const isNop = issued.operation.is("nop");
    io.sdr_cke.assign(io.busy);
    io.sdr_cs_n.assign(isNop);
    [io.sdr_we_n, io.sdr_cas_n, io.sdr_ras_n].forEach((pin, place) => pin.assign(issued.operation.bit(place)));
    when(isNop.not(), () => {
      io.sdr_ba.assign(issued.bank);
      io.sdr_addr.assign(issued.address);
      assert(io.sdr_cke, "a command goes to a device that is powered down");
    });
  });
});

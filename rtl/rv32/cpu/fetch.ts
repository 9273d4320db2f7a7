import { clocked, defineModule, input, output, signal, when } from "../../../sim/index.ts";
import { instructionBus } from "../buses.ts";
import { Fetched, Redirect } from "./stages.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  advance: input(1),
  redirect: input(Redirect),
  bus: instructionBus,
  fetched: output(Fetched, { init: 0 }),
};

/** Stage 1: the program counter. The ROM's output register is the other half of the pipeline register. */
export const fetchStage = (resetAddress: number) =>
  defineModule("rv32_fetch", ports, (io) => {
    const pc = signal("pc", 32, { init: resetAddress });

    io.bus.enable.assign(io.advance);
    io.bus.address.assign(pc);
    io.fetched.assign({ instruction: io.bus.instruction, unmapped: io.bus.unmapped });

    clocked({ clock: io.clk, reset: io.rst }, () => {
      when(io.advance, () => {
        io.fetched.pc.assign(pc);
        pc.assign(pc.add(4));
      });
      when(io.redirect.valid, () => pc.assign(io.redirect.target));
    });
  });

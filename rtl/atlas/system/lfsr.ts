import { cat, clocked, defineModule, lit, mux, when } from "../../../sim/index.ts";
import { registerBank } from "../../lib/registers/bank.ts";
import { registerMap } from "../../lib/registers/map.ts";
import { at, space, unitPorts } from "./unit.ts";

export const lfsrRegisters = registerMap("lfsr", space, {
  lfsr_data: { offset: at(0, 5), doc: "The state. It steps after each read" },
  lfsr_poly: {
    offset: at(0, 6),
    fields: {
      taps: { width: 15, doc: "The polynomial, whose bit 15 is always 1" },
      free: { at: 15, doc: "Step at every clock instead" },
    },
  },
});

/** A Galois LFSR that shifts right. */
export const lfsr = defineModule("atlas_lfsr", unitPorts, (io) => {
  const { regs, readData, applyBus } = registerBank(lfsrRegisters, io.bus);
  const { value: state, isRead } = regs.lfsr_data;
  const { taps, free } = regs.lfsr_poly;
  io.readData.assign(readData);
  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(free.or(isRead), () => state.assign(state.shr(1).xor(mux(state.bit(0), cat(lit(1, 1), taps), 0))));
    applyBus();
  });
});

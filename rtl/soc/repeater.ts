import { clocked, defineModule, flip, input, signal } from "../../sim/index.ts";
import { driveRequest, driveResponse, wishbone } from "../lib/buses.ts";

const ports = { clk: input(1), rst: input(1), master: flip(wishbone()), slave: wishbone() };

/** Hides `rty` from a master: lets go of the bus for a clock, so that the others get their turn, and asks again. */
export const repeater = defineModule("soc_repeater", ports, ({ clk, rst, master, slave }) => {
  const resting = signal("resting", 1, { init: 0 });
  driveRequest(slave, { ...master, cyc: master.cyc.and(resting.not()), stb: master.stb.and(resting.not()) });
  driveResponse(master, { ack: slave.ack, err: slave.err, dat_r: slave.dat_r });
  clocked({ clock: clk, reset: rst }, () => resting.assign(slave.rty));
});

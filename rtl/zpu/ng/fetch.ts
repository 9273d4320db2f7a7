import { clocked, defineModule, input, mux, output, when } from "../../../sim/index.ts";
import { Fetched, Flow } from "./stages.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  flow: input(Flow),
  read: output(1),
  address: output(16),
  fetched: output(Fetched, { init: 0 }),
};

/** Stage 1. The target of a jump is read in the clock of the jump, so only one instruction is lost. */
export const fetchStage = defineModule("zpung_fetch", ports, ({ clk, rst, flow, read, address, fetched }) => {
  read.assign(flow.advance.or(fetched.valid.not()));
  address.assign(mux(flow.jump, flow.target, fetched.pc.add(fetched.valid.zext(16))));
  clocked({ clock: clk, reset: rst }, () => when(read, () => fetched.assign({ valid: 1, pc: address })));
});

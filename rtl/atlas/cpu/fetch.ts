import { clocked, defineModule, input, output, signals, when } from "../../../sim/index.ts";
import { instructionBus } from "../buses.ts";
import { Fetched, Redirect, timing } from "./stages.ts";

const ports = {
  ...timing,
  /** OF keeps its word for another cycle. */
  hold: input(1),
  redirect: input(Redirect),
  bus: instructionBus,
  fetched: output(Fetched),
};

/** IF. The memory's output register is the instruction register. */
export const fetchStage = defineModule("atlas_fetch", ports, ({ clk, rst, ce, hold, redirect, bus, fetched }) => {
  const { pc, live, wordPc } = signals({ pc: 16, live: 1, wordPc: 16 }, { init: 0 });
  bus.enable.assign(ce.and(hold.not()));
  bus.address.assign(pc);
  fetched.assign({ live, pc: wordPc, word: bus.word });

  clocked({ clock: clk, reset: rst }, () => {
    when(bus.enable, () => {
      pc.assign(pc.add(2));
      wordPc.assign(pc);
      live.assign(1);
    });
    when(ce.and(redirect.valid), () => {
      pc.assign(redirect.target.and(0xfffe));
      live.assign(0);
    });
  });
});

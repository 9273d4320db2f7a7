import { clocked, defineModule, input, output, signal, when } from "../../../sim/index.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  retire: input(1),
  afterImmediate: input(1),
  /** The instruction pops one cell, so it undoes the constant before it. */
  pops: input(1),
  address: input(11),
  nextAddress: input(11),
  retired: output(32, { init: 0 }),
  halted: output(1, { init: 0 }),
};

/** Counts instructions, and sees a jump to itself: on a stack machine, to the IM that pushes its own target. */
export const progress = defineModule("lpu_progress", ports, (io) => {
  const constantStart = signal("constantStart", 11, { init: 0 });
  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(io.retire, () => {
      io.retired.assign(io.retired.add(1));
      when(io.afterImmediate.not(), () => constantStart.assign(io.address));
      when(io.afterImmediate.and(io.pops, io.nextAddress.eq(constantStart)), () => io.halted.assign(1));
    });
  });
});

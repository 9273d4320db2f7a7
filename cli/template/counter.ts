import { clocked, defineModule, input, output, when } from "deltawire";

const ports = { clk: input(1), rst: input(1), en: input(1), digit: output(4, { init: 0 }), carry: output(1) };

/** Counts from 0 to 9 while `en` is high. `carry` is high in the cycle in which it wraps. */
export const counter = defineModule("counter", ports, (io) => {
  io.carry.assign(io.en.and(io.digit.eq(9)));
  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(io.en, () => io.digit.assign(io.digit.add(1)));
    when(io.carry, () => io.digit.assign(0));
  });
});

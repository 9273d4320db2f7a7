import { cat, clocked, defineModule, input, mux, output, signals, when } from "../../../sim/index.ts";

/** The ports of the multiplier and of the divider. `funct3` stays the same from `start` to `done`. */
export const arithmeticPorts = {
  clk: input(1),
  /** Takes the operands. An operation that a trap has left unfinished is dropped. */
  start: input(1),
  funct3: input(3),
  a: input(32),
  b: input(32),
  done: output(1),
  result: output(32),
};

/** MUL, MULH, MULHSU and MULHU, with a register on either side of the product, as a DSP block has them. */
export const multiplier = defineModule("rv32_multiplier", arithmeticPorts, (io) => {
  const { left, right, product, busy } = signals({ left: 33, right: 33, product: 64, busy: 1 }, { init: 0 });
  const variant = io.funct3.slice(1, 0);
  const [mul, mulh, mulhsu] = [variant.eq(0), variant.eq(1), variant.eq(2)];

  clocked({ clock: io.clk }, () => {
    busy.assign(io.start);
    when(io.start, () => {
      left.assign(cat(io.a.msb().and(mulh.or(mulhsu)), io.a));
      right.assign(cat(io.b.msb().and(mulh), io.b));
    });
    when(busy, () => product.assign(left.sext(64).mul(right.sext(64))));
  });

  io.done.assign(busy.not());
  io.result.assign(mux(mul, product.slice(31, 0), product.slice(63, 32)));
});

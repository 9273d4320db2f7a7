import { clocked, defineModule, input, output, select, signal, when, wire } from "../../../sim/index.ts";
import { eight, inBlockOrder, inSerialOrder, substitute } from "./bytes.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  /** While it is low, the schedule goes back to `key`. */
  run: input(1),
  step: input(3),
  round: input(4),
  key: eight(() => input(8)),
  keyByte: output(8),
  /** In the last clock of a round, the key of the next. */
  next: eight(() => output(8)),
};

/**
 * A shift register: each clock a byte of this round's key k leaves it, and a byte of the next one's, m, enters.
 *
 *     step    0           1   2        3           4           5        6   7
 *     leaves  k2          k3  k4       k5          k6          k7       k0  k1
 *     enters  m2          m3  m4       m5          m6          m7       m0  m1
 *     as      k7 ^ round  k4  k5 ^ k1  S(k6 ^ k2)  S(k7 ^ k3)  k0 ^ k4  k5  k6
 */
export const keySchedule = defineModule("lpu_klein_key_schedule", ports, (io) => {
  const queue = eight((index) => signal(`queue${index}`, 8, { init: 0 }));
  const spent = [0, 1, 2].map((index) => signal(`spent${index}`, 8, { init: 0 }));
  const [near, far, past] = [queue[1], queue[5], spent[0]];
  const sum = near.xor(past);
  const entering = wire(
    "entering",
    select(
      io.step,
      [
        [0, far.xor(io.round.zext(8))],
        [1, near],
        [2, near.xor(far)],
        [[3, 4], substitute(sum)],
        [5, sum],
      ],
      past,
    ),
  );
  const shifted = [...queue.slice(1), entering];
  io.keyByte.assign(queue[0]);
  inBlockOrder(shifted).forEach((byte, index) => io.next[index].assign(byte));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(io.run, () => {
      shifted.forEach((byte, index) => queue[index].assign(byte));
      [...spent.slice(1), queue[0]].forEach((byte, index) => spent[index].assign(byte));
    }).otherwise(() => inSerialOrder(io.key).forEach((byte, index) => queue[index].assign(byte)));
  });
});

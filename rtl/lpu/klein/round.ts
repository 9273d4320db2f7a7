import { clocked, defineModule, input, mux, output, signal, when, wire } from "../../../sim/index.ts";
import { eight, inBlockOrder, inSerialOrder, substitute } from "./bytes.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  run: input(1),
  /** The clock within the round. */
  step: input(3),
  keyByte: input(8),
  /** The state, which is in block order between rounds only, and its value after this clock. */
  state: eight(() => input(8)),
  next: eight(() => output(8)),
};

/**
 * A round, one byte a clock. The state is a queue whose head goes through the key addition and the S-boxes into four
 * rotating sums. After four bytes these are a mixed column, which fills the places that have come free.
 */
export const round = defineModule("lpu_klein_round", ports, (io) => {
  const queue = inSerialOrder(io.state);
  const sums = [0, 1, 2, 3].map((index) => signal(`sum${index}`, 8, { init: 0 }));
  const once = wire("substituted", substitute(queue[0].xor(io.keyByte)));
  const twice = wire("doubled", mux(once.msb(), once.shl(1).xor(0x1b), once.shl(1)));
  const column = [once, once, twice.xor(once), twice].map((term, index) => term.xor(sums[(index + 1) % 4]));
  const endsColumn = io.step.slice(1, 0).all();

  const tail = column.map((byte, index) => (index === 3 ? byte : mux(endsColumn, byte, queue[5 + index])));
  const shifted = [...queue.slice(1, 5), ...tail];
  // After the second column the queue holds the new state from byte 0 on.
  inBlockOrder(shifted).forEach((byte, index) => io.next[index].assign(mux(io.step.all(), shifted[index], byte)));

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(io.run, () => sums.forEach((sum, index) => sum.assign(mux(endsColumn, 0, column[index]))));
  });
});

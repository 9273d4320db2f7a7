import {
  assert,
  bitsFor,
  clocked,
  defineModule,
  input,
  instance,
  output,
  signal,
  signals,
  when,
} from "../../sim/index.ts";
import { asyncFifo } from "../lib/async-fifo.ts";
import { countAcross } from "../lib/gray-counter.ts";
import { clockingOf, domainPorts, Posted, Word } from "./structs.ts";

/** How the unit that takes writes from a bus fills a write FIFO. */
export const postingPorts = () => ({
  /** Stores `entry`: an address while `open` is low, and a word while it is high. */
  put: input(1),
  entry: input(Posted),
  /** High from the clock after the address until the transaction's last word has been put. */
  open: input(1),
  /** There is room for at least two, and at least three, more entries. */
  fits_two: output(1),
  fits_three: output(1),
});

/**
 * A write FIFO with its transaction counters. Each entry waits in a register until the next one comes or the
 * transaction ends, since only then is it known to be the last.
 */
export function postedWrites(depth: number) {
  const ports = {
    reset: input(1),
    near: { ...domainPorts(), ...postingPorts() },
    far: {
      ...domainPorts(),
      /** A whole transaction is in the FIFO, so it can be sent without a wait state. */
      ready: output(1),
      empty: output(1),
      head: output(Word),
      pop: input(1),
    },
  };
  const words = asyncFifo(Word, { depth });
  return defineModule("pci_posted_writes", ports, ({ reset, near, far }) => {
    const held = signal("held", Posted, { init: 0 });
    const { holds_entry, holds_word } = signals({ holds_entry: 1, holds_word: 1 }, { init: 0 });
    const closes = holds_word.and(near.open.not());
    const joined = near.open.and(near.entry.enables.eq(held.enables));
    const { write, read } = instance("fifo", words, {
      // An address that no word follows never gets in.
      write: { clk: near.clk, rst: reset, enable: near.put.and(near.open).or(closes) },
      read: { clk: far.clk, enable: far.pop, empty: far.empty, data: far.head },
    });
    write.data.assign({ ...held, last: closes, joined });
    const used = write.level.add(holds_entry.zext(write.level.width));
    near.fits_two.assign(used.le(depth - 2));
    near.fits_three.assign(used.le(depth - 3));
    clocked(clockingOf(near), () => {
      when(near.put, () => {
        held.assign(near.entry);
        holds_entry.assign(1);
        holds_word.assign(near.open);
      }).elseWhen(near.open.not(), () => {
        holds_entry.assign(0);
        holds_word.assign(0);
      });
      assert(write.enable.and(write.full).not(), "a posted word was lost to a full FIFO");
    });

    // One stage more than the FIFO's pointer has, so that a transaction is never seen before its last word.
    const width = bitsFor(depth / 2);
    const count = { width, stages: 3, increment: closes, source: clockingOf(near), target: clockingOf(far) };
    const incoming = countAcross("incoming", count).seen;
    const outgoing = signal("outgoing_count", width, { init: 0 });
    far.ready.assign(incoming.ne(outgoing));
    clocked(clockingOf(far), () => {
      when(far.pop.and(read.data.last), () => outgoing.assign(outgoing.add(1)));
      assert(far.pop.and(read.empty).not(), "a posted word was taken before it arrived");
    });
  });
}

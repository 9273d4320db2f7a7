import {
  assert,
  clocked,
  crossing,
  defineModule,
  input,
  instance,
  output,
  signal,
  stateMachine,
  when,
  wire,
} from "../../sim/index.ts";
import { asyncFifo } from "../lib/async-fifo.ts";
import { synchronise } from "../lib/bit-synchroniser.ts";
import { clockingOf, domainPorts, Fetched, Request } from "./structs.ts";

/** A completion that nobody collects is dropped after 2 to this power of the requester's clocks. */
const discardBits = 16;

/** How the unit that takes reads from a bus asks for them and collects them. */
export const requestingPorts = () => ({
  /** Makes `request` the delayed transaction. Ignored while there is another. */
  ask: input(1),
  request: input(Request),
  stored: output(Request, { init: 0 }),
  /** The other bus has yet to carry it out. */
  pending: output(1),
  /** All its words are in the FIFO. */
  complete: output(1),
  head: output(Fetched),
  head_is_last: output(1),
  take: input(1),
  /** High while a master collects. Once it falls, what is left is flushed. */
  collecting: input(1),
});

/** One direction's delayed transaction: a four-phase handshake, the read FIFO and the discard timer. */
export function delayedTransaction(depth: number) {
  const ports = {
    reset: input(1),
    near: { ...domainPorts(), ...requestingPorts() },
    far: {
      ...domainPorts(),
      waiting: output(1),
      request: output(Request),
      push: input(1),
      word: input(Fetched),
      /** With the last `push` or after it. Without any, the request is dropped. */
      finish: input(1),
      done: output(1, { init: 0 }),
    },
  };
  const words = asyncFifo(Fetched, { depth });
  return defineModule("pci_delayed_transaction", ports, ({ reset, near, far }) => {
    const state = stateMachine("state", ["free", "pending", "complete", "collected", "flushing"]);
    const asked = signal("asked", 1, { init: 0 });
    const age = signal("age", discardBits, { init: 0 });
    // One stage more than a FIFO's pointer has, so that neither overtakes the words that went before it.
    const farAsked = synchronise("asked_sync", asked, clockingOf(far), { stages: 3 });
    const nearDone = synchronise("done_sync", far.done, clockingOf(near), { stages: 3 });
    const { write, read } = instance("fifo", words, {
      write: { clk: far.clk, rst: reset, enable: far.push, data: far.word },
      read: { clk: near.clk, enable: near.take.or(state.is("flushing")), data: near.head },
    });

    near.pending.assign(state.is("pending"));
    // Not in its last clock, or a master could start on words that are being flushed.
    near.complete.assign(state.is("complete").and(age.all().not()));
    near.head_is_last.assign(read.almost_empty);
    const release = (): void => {
      asked.assign(0);
      state.assign("flushing");
    };
    clocked(clockingOf(near), () => {
      state.match({
        free: () =>
          when(near.ask, () => {
            near.stored.assign(near.request);
            asked.assign(1);
            age.assign(0);
            state.assign("pending");
          }),
        pending: () => when(nearDone, () => when(read.empty, release).otherwise(() => state.assign("complete"))),
        complete: () => {
          age.assign(age.add(1));
          when(near.take.or(near.collecting), () => state.assign("collected")).elseWhen(age.all(), release);
        },
        collected: () => when(near.collecting.not(), release),
        flushing: () => when(read.empty.and(nearDone.not()), () => state.assign("free")),
      });
      assert(near.take.and(read.empty).not(), "a word was collected that was never fetched");
    });

    const steady = wire("steady_request", near.stored.pack());
    crossing(steady, "held", "the request stands still until its completion has been released");
    far.request.assign(steady);
    far.waiting.assign(farAsked.and(far.done.not()));
    clocked(clockingOf(far), () => {
      far.done.assign(farAsked.and(far.done.or(far.finish)));
      assert(far.push.and(write.full).not(), "a fetched word was lost to a full FIFO");
    });
  });
}

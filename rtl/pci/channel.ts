import { defineModule, input, instance, output } from "../../sim/index.ts";
import { delayedTransaction, requestingPorts } from "./delayed-transaction.ts";
import { postedWrites, postingPorts } from "./posted-writes.ts";
import { sequencer } from "./sequencer.ts";
import { domainPorts, Job, Ordering, Progress } from "./structs.ts";

/** One direction, from the slave on the near bus to the master on the far one: two FIFOs, and what drains them. */
export function channel(writeDepth: number, readDepth: number) {
  const ports = {
    reset: input(1),
    near: domainPorts(),
    posting: postingPorts(),
    requesting: requestingPorts(),
    far: domainPorts(),
    job: output(Job),
    progress: input(Progress),
    ordering: output(Ordering),
    write_failed: output(1),
  };
  return defineModule("pci_channel", ports, ({ reset, near, posting, requesting, far, ordering, ...master }) => {
    const posted = instance("posted", postedWrites(writeDepth), { reset, near: { ...near, ...posting }, far });
    const delayed = instance("delayed", delayedTransaction(readDepth), {
      reset,
      near: { ...near, ...requesting },
      far: { ...far, done: ordering.holding },
    });
    instance("sequencer", sequencer, {
      ...far,
      ...master,
      posted: posted.far,
      delayed: delayed.far,
      drained: ordering.drained,
    });
  });
}

import { bitsFor, clocked, defineModule, input, lit, output, signal, when } from "../../sim/index.ts";
import { checkRange } from "../lib/options.ts";
import { roundRobin } from "../lib/pickers.ts";

/** A round-robin arbiter for a PCI bus of 1 to 16 masters. It parks the bus on the last one that it served. */
export function pciBusArbiter(masters: number) {
  checkRange("the number of masters of a PCI arbiter", masters, 1, 16);
  const ports = {
    clk: input(1),
    /** Asynchronous, but it must end clear of an edge. */
    rstn: input(1),
    framen: input(1),
    irdyn: input(1),
    reqn: input(masters),
    gntn: output(masters, { init: 2 ** masters - 1 }),
  };
  return defineModule("pci_arbiter", ports, (io) => {
    const owner = signal("owner", bitsFor(masters - 1), { init: 0 });
    const wasIdle = signal("was_idle", 1, { init: 0 });
    const requests = io.reqn.not();
    const next = roundRobin(requests, owner);
    const started = wasIdle.and(io.framen.not());
    clocked({ clock: io.clk, asyncReset: io.rstn.not() }, () => {
      wasIdle.assign(io.framen.and(io.irdyn));
      // A clock without a grant lets a parked master leave AD.
      when(io.gntn.all(), () => io.gntn.assign(lit(masters, 1).shl(owner).not())).elseWhen(
        next.valid.and(next.index.ne(owner), started.or(requests.bit(owner).not())),
        () => {
          owner.assign(next.index);
          io.gntn.assign(2 ** masters - 1);
        },
      );
    });
  });
}

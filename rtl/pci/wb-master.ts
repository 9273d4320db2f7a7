import {
  bitsFor,
  clocked,
  defineModule,
  input,
  lit,
  mux,
  output,
  signal,
  stateMachine,
  when,
} from "../../sim/index.ts";
import { cycleType, driveRequest, wishbone } from "../lib/wishbone/bundle.ts";
import { isWrite } from "./commands.ts";
import { clockingOf, domainPorts, Job, Progress } from "./structs.ts";

const ports = {
  ...domainPorts(),
  wb: wishbone(),
  cab: output(1),
  job: input(Job),
  progress: output(Progress),
  /** With `progress.failed`: the limit ran out, and whether retries used it up. */
  expired: output(1),
  by_retries: output(1),
};

/** The Wishbone master. It gives a word up after `limit` retries or silences of 8 clocks. */
export const wishboneMasterMachine = (limit: number) =>
  defineModule("pci_wishbone_master", ports, (io) => {
    const { wb, job } = io;
    /** `first` and `burst` differ in whether the beat before promised this one. `backoff` frees the bus for a clock. */
    const state = stateMachine("state", ["first", "burst", "backoff"]);
    const silence = signal("silence", 3, { init: 0 });
    const tries = signal("tries", bitsFor(limit), { init: 0 });

    const active = job.valid.and(state.is("backoff").not());
    const [ack, err, rty] = [wb.ack, wb.err, wb.rty].map((answer) => answer.and(active));
    const answered = ack.or(err, rty);
    const refused = rty.or(active.and(silence.all(), answered.not()));
    const writing = isWrite(job.command);
    io.expired.assign(refused.and(tries.eq(limit - 1)));
    io.by_retries.assign(rty);
    // A read that only met retries is not an error: its master asks again.
    const dropped = io.expired.and(rty, writing.not());
    const failed = err.or(io.expired.and(dropped.not()));
    io.progress.assign({ moved: ack, data: wb.dat_r, failed, ended: rty.or(ack.and(job.word.last)), dropped });

    const { data, enables, joined } = job.word;
    const cti = mux(joined, cycleType.incrementing, mux(state.is("burst"), lit(3, cycleType.end), cycleType.classic));
    driveRequest(wb, { cyc: active, stb: active, we: writing, adr: job.address, sel: enables, dat_w: data, cti });
    io.cab.assign(active.and(joined.or(state.is("burst"))));

    clocked(clockingOf(io), () => {
      when(active, () => {
        silence.assign(mux(answered, 0, silence.add(1)));
        when(ack, () => tries.assign(0)).elseWhen(refused, () => tries.assign(tries.add(1)));
        when(rty, () => state.assign("backoff"))
          .elseWhen(ack.and(joined), () => state.assign("burst"))
          .elseWhen(ack, () => state.assign("first"));
      }).otherwise(() => {
        state.assign("first");
        when(job.valid.not(), () => tries.assign(0));
      });
    });
  });

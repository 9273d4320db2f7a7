import {
  assert,
  bitsFor,
  cat,
  clocked,
  defineModule,
  input,
  lit,
  mux,
  output,
  signal,
  stateMachine,
  when,
  wire,
} from "../../sim/index.ts";
import { driveRequest, wishbone } from "../lib/wishbone/bundle.ts";
import type { Config } from "./options.ts";
import { Job, nextWord, ReadWord } from "./transfer.ts";

/** A failed write, as the Wishbone master sees it. It stands until `reported`. */
export const failure = { valid: output(1), word: output(30), master: output(4), data: output(32), reported: input(1) };

const ports = {
  clk: input(1),
  /** Asynchronous. */
  clear: input(1),
  /** The last edge found the bus in reset. */
  bus_reset: input(1),
  wb: wishbone(),
  jobs: { empty: input(1), head: input(Job), pop: output(1) },
  writes: { empty: input(1), head: input(32), pop: output(1) },
  reads: { full: input(1), word: output(ReadWord), push: output(1) },
  failure,
  /** Software's answer to a failed write. It counts only while one is held. */
  command: { valid: input(1), abort: input(1) },
};

/** Carries out the jobs, a classic beat for each word. A job stays in its FIFO until its last beat is over. */
export const wishboneMaster = ({ timeout, blockCycles, offset }: Config) =>
  defineModule(
    "plb2wb_wishbone_master",
    ports,
    ({ clk, clear, bus_reset, wb, jobs, writes, reads, failure, command }) => {
      const job = jobs.head;
      const state = stateMachine("state", ["idle", "beat", "pause", "report", "stall", "drop"]);
      const word = signal("word", 30, { init: 0 });
      const left = signal("left", 4, { init: 0 });
      const waited = signal("waited", bitsFor(timeout - 1), { init: 0 });
      const ready = wire("ready", mux(job.read, reads.full, writes.empty).not());
      const asking = wire("asking", state.is("beat").and(ready));
      const isBlock = wire("is_block", blockCycles ? state.is("beat").and(job.kind.is("single").not()) : lit(1, 0));

      const stb = asking.and(bus_reset.not());
      const lock = isBlock.and(bus_reset.not());
      const adr = cat(word, lit(2, 0)).add(offset >>> 0);
      driveRequest(wb, {
        cyc: stb.or(lock),
        stb,
        lock,
        adr,
        we: stb.or(lock).and(job.read.not()),
        sel: job.lanes,
        dat_w: writes.head,
      });

      const timedOut = wire("timed_out", asking.and(waited.eq(timeout - 1), stb.and(wb.ack.or(wb.rty)).not()));
      const failed = wire("failed", stb.and(wb.err).or(timedOut));
      const retry = wire("retry", stb.and(wb.rty, wb.err.not()));
      const acknowledged = wire("acknowledged", stb.and(wb.ack, wb.rty.not(), wb.err.not()));
      reads.push.assign(job.read.and(acknowledged.or(failed)));
      reads.word.assign({ data: mux(failed, 0, wb.dat_r), failed });
      writes.pop.assign(job.read.not().and(acknowledged).or(state.is("drop").and(ready)));
      const advances = wire("advances", reads.push.or(writes.pop));
      jobs.pop.assign(advances.and(left.eq(0)));

      failure.valid.assign(state.is("report"));
      failure.word.assign(word);
      failure.master.assign(job.master);
      failure.data.assign(writes.head);

      clocked({ clock: clk, asyncReset: clear }, () => {
        waited.assign(mux(asking.and(acknowledged.not()), waited.add(1), 0));
        state.match({
          idle: () =>
            when(jobs.empty.not().and(ready), () => {
              word.assign(job.word);
              left.assign(job.last);
              state.assign("beat");
            }),
          beat: () =>
            when(failed.and(job.read.not()), () => state.assign("report")).elseWhen(
              failed.or(retry, acknowledged.and(isBlock.not())),
              () => state.assign("pause"),
            ),
          pause: () => state.assign("beat"),
          report: () => when(failure.reported, () => state.assign("stall")),
          stall: () =>
            when(command.valid, () => {
              when(command.abort, () => state.assign("drop")).otherwise(() => state.assign("beat"));
            }),
          drop: () => {},
        });
        when(advances, () => {
          word.assign(nextWord(job, word));
          left.assign(left.sub(1));
          when(jobs.pop, () => state.assign("idle"));
        });
        assert(state.is("idle").or(jobs.empty.not()), "a job stays in its FIFO while it runs");
      });
    },
  );

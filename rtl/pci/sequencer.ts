import { clocked, defineModule, input, mux, output, signal, stateMachine, when } from "../../sim/index.ts";
import { lengthWidth } from "./commands.ts";
import { clockingOf, domainPorts, Fetched, Job, Progress, Request, Word } from "./structs.ts";

const ports = {
  ...domainPorts(),
  posted: { ready: input(1), empty: input(1), head: input(Word), pop: output(1) },
  delayed: {
    waiting: input(1),
    request: input(Request),
    push: output(1, { init: 0 }),
    word: output(Fetched, { init: 0 }),
    finish: output(1),
  },
  job: output(Job, { init: 0 }),
  progress: input(Progress),
  /** No posted write is waiting or under way. */
  drained: output(1),
  /** The word of `job` is a posted one, and has failed. */
  write_failed: output(1),
};

/** Feeds a bus master word by word: posted writes first, then the delayed request. It keeps its place over retries. */
export const sequencer = defineModule("pci_sequencer", ports, (io) => {
  const { posted, delayed, job, progress } = io;
  const { request } = delayed;
  const state = stateMachine("state", ["idle", "load", "write", "discard", "delayed", "finish"]);
  const remaining = signal("remaining", lengthWidth, { init: 0 });
  const hasWord = signal("has_word", 1, { init: 0 });
  const isDelayed = state.is("delayed");

  job.valid.assign(state.is("write", "delayed"));
  const nextIsLast = remaining.eq(2);
  job.next.assign({
    data: posted.head.data,
    enables: mux(isDelayed, job.word.enables, posted.head.enables),
    last: mux(isDelayed, nextIsLast, posted.head.last),
    joined: mux(isDelayed, nextIsLast.not(), posted.head.joined),
  });
  posted.pop.assign(
    state.select({ idle: posted.ready, load: 1, write: progress.moved.and(job.word.last.not()), discard: 1 }, 0),
  );
  delayed.finish.assign(state.is("finish"));
  io.drained.assign(posted.empty.and(state.is("write").not()));
  io.write_failed.assign(state.is("write").and(progress.failed));

  const advance = (): void => job.assign({ address: job.address.add(4), word: job.next });

  function startDelayed(): void {
    const isSingle = request.words.eq(1);
    job.assign({ address: request.address, command: request.command });
    job.word.assign({ data: request.data, enables: mux(isSingle, request.enables, 0xf) });
    job.word.assign({ last: isSingle, joined: isSingle.not() });
    remaining.assign(request.words);
    hasWord.assign(0);
    state.assign("delayed");
  }

  function runDelayed(): void {
    const { moved, failed, ended, dropped } = progress;
    when(moved, () => {
      advance();
      remaining.assign(remaining.sub(1));
      hasWord.assign(1);
      delayed.word.data.assign(progress.data);
    });
    delayed.push.assign(moved.or(failed));
    delayed.word.error.assign(failed);
    when(failed.or(dropped, ended.and(hasWord.or(moved))), () => state.assign("finish"));
  }

  clocked(clockingOf(io), () => {
    state.match({
      idle: () =>
        when(posted.ready, () => {
          job.assign({ address: posted.head.data, command: posted.head.enables });
          state.assign("load");
        }).elseWhen(delayed.waiting.and(posted.empty), startDelayed),
      load: () => {
        job.word.assign(posted.head);
        state.assign("write");
      },
      write: () =>
        when(progress.moved.or(progress.failed), () => {
          when(job.word.last, () => state.assign("idle"))
            .elseWhen(progress.failed, () => state.assign("discard"))
            .otherwise(advance);
        }),
      discard: () => when(posted.head.last, () => state.assign("idle")),
      delayed: runDelayed,
      finish: () => {
        delayed.push.assign(0);
        state.assign("idle");
      },
    });
  });
});

import type { dataPorts, requestPorts } from "../../rtl/sdram/ports.ts";
import { InputError, SimulationError } from "../../sim/index.ts";
import type { Clock, Dut, Probe, Simulation, SimulationEvent } from "../../sim/index.ts";
import { formatTime } from "../../sim/kernel/time.ts";

/** A request of the application interface: a write if it has `words`, otherwise a read of `length` words. */
export type SdramRequest = {
  /** Counts 32-bit words. */
  readonly address: number;
  readonly wrap?: boolean;
  readonly close?: boolean;
} & (
  | { readonly length: number }
  | {
      readonly words: readonly number[];
      /** For each word, a 1 for each byte to write; all by default. */
      readonly enables?: readonly number[];
    }
);

/** Drives the application interface of `sdramCore`, and checks its marks for last words. Calls may overlap. */
export function sdramApplication(sim: Simulation, clock: Clock, pins: Dut<typeof requestPorts & typeof dataPorts>) {
  interface Job {
    readonly request: SdramRequest;
    readonly length: number;
    readonly done: SimulationEvent;
    readonly words: number[];
  }
  const [unasked, writes, reads]: Job[][] = [[], [], []];

  function present(): void {
    const [asking, writing] = [unasked.at(0), writes.at(0)];
    pins.app_req.set(asking !== undefined);
    if (asking !== undefined) {
      const { request } = asking;
      pins.app_req_addr.set(request.address);
      pins.app_req_len.set(asking.length);
      pins.app_req_wr_n.set(!("words" in request));
      pins.app_req_wrap.set(request.wrap ?? false);
      pins.app_req_dma_last.set(request.close ?? false);
    }
    if (writing !== undefined && "words" in writing.request) {
      pins.app_wr_data.set(writing.request.words[writing.words.length]);
      pins.app_wr_en_n.set(15 ^ (writing.request.enables?.[writing.words.length] ?? 15));
    }
  }

  function move(jobs: Job[], word: number, last: Probe): void {
    const job = jobs.at(0);
    if (job === undefined) throw new SimulationError(`At ${formatTime(sim.now)}, a word moves without a request.`);
    const isLast = job.words.push(word) === job.length;
    if (isLast !== (last.get() === 1))
      throw new SimulationError(
        `At ${formatTime(sim.now)}, ${last.path} is ${last.get()} on word ${job.words.length} of ${job.length}.`,
      );
    if (isLast) jobs.shift()?.done.fire();
  }

  sim.onEdge(clock, () => {
    const [isTaken, isWritten] = [pins.app_req_ack.get() === 1, pins.app_wr_next_req.get() === 1];
    if (isWritten) move(writes, pins.app_wr_data.get(), pins.app_last_wr);
    if (pins.app_rd_valid.get() === 1) move(reads, pins.app_rd_data.get(), pins.app_last_rd);
    if (isTaken) unasked.splice(0, 1).forEach((job) => ("words" in job.request ? writes : reads).push(job));
    if (isTaken || isWritten) present();
  });

  /** Resolves to the words, once the last has moved. */
  return async (request: SdramRequest): Promise<number[]> => {
    const length = "words" in request ? request.words.length : request.length;
    if (!Number.isInteger(length) || length < 1 || length > 511)
      throw new InputError(`An SDRAM request has 1 to 511 words, but this has ${length}.`);
    const job: Job = { request, length, done: sim.event("the end of an SDRAM request"), words: [] };
    unasked.push(job);
    present();
    await job.done.wait();
    return job.words;
  };
}

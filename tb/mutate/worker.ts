import { TestRunner } from "vitest";
import { InputError } from "../../sim/index.ts";
import { Bench } from "./bench.ts";
import { draw, findAgain } from "./draw.ts";
import { FileRunner } from "./file-runner.ts";
import { loadJob, saveJob, type Job, type Trial } from "./job.ts";
import { Judge } from "./judge.ts";
import { describeTrial } from "./results.ts";
import { findExercised, survey } from "./survey.ts";
import { cpuMilliseconds } from "./watchdog.ts";

const tell = (line: string): void => void process.stderr.write(`${line}\n`);
const cpuSoFar = (): string => `${(cpuMilliseconds() / 1000).toFixed(1)} s of CPU`;

/** The runner that vitest starts. It does the whole job before vitest's own run, which has no tests. */
export default class MutationWorker extends TestRunner {
  async onBeforeCollect(): Promise<void> {
    // Vitest would not stop this worker before the whole job is done.
    process.once("disconnect", () => process.kill(process.pid, "SIGKILL"));
    const path = process.env.DELTAWIRE_MUTATE ?? "";
    const job = loadJob(path);
    try {
      await work(new Bench(new FileRunner(this)), job, () => saveJob(path, job));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      job.problem = error.message;
    }
    saveJob(path, { ...job, done: true });
  }
}

async function work(bench: Bench, job: Job, save: () => void): Promise<void> {
  const faults = await survey(bench, job);
  tell(`The tests pass, and ${faults.length} faults are possible (${cpuSoFar()}).`);
  job.possible = faults.length;
  if (job.only !== undefined && job.only > faults.length)
    throw new InputError(`There is no fault ${job.only}: only ${faults.length} are possible.`);
  const chosen = (): Trial[] =>
    job.again !== undefined
      ? findAgain(faults, job.again)
      : draw(faults, job.seed, job.only ?? job.count).slice((job.only ?? 1) - 1);
  job.trials ??= chosen();

  const pending = job.trials.filter(({ verdict }) => verdict === undefined);
  if (pending.length === 0) return;
  bench.runner.forget(job.testFolder);
  await findExercised(
    bench,
    job,
    pending.map(({ fault }) => fault),
  );
  const judge = new Judge(bench, job.testFolder);
  for (const [index, trial] of pending.entries()) {
    job.running = trial;
    save();
    Object.assign(trial, await judge.verdictOn(trial.fault));
    tell(`[${index + 1}/${pending.length}, ${cpuSoFar()}] ${describeTrial(trial)}`);
  }
  job.running = undefined;
}

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../sim/index.ts";
import { loadJob, saveJob, type Job } from "./job.ts";
import { describeTrial } from "./results.ts";

const source = (path: string): string => fileURLToPath(new URL(path + extname(import.meta.url), import.meta.url));

/** Has one vitest worker do the job. If a fault hangs or crashes the worker, another takes over. */
export async function runJob(request: Job): Promise<Job> {
  const folder = mkdtempSync(join(tmpdir(), "deltawire-mutate-"));
  const path = join(folder, "job");
  try {
    for (let job = request; ;) {
      saveJob(path, job);
      const errors = await runWorker(path);
      job = loadJob(path);
      if (job.problem !== undefined) throw new InputError(job.problem);
      if (job.done) return job;
      const { running } = job;
      if (running === undefined || !errors.died)
        throw new AggregateError(errors.all, "The vitest worker ended before its work was done.");
      running.verdict = "hung";
      job.running = undefined;
      console.error(`${describeTrial(running)}\nThe worker had to be killed, or crashed. Starting another.`);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function runWorker(jobPath: string): Promise<{ all: unknown[]; died: boolean }> {
  const { createVitest } = await import("vitest/node");
  const worker = source("./worker");
  const vitest = await createVitest("test", {
    config: false,
    watch: false,
    runner: worker,
    pool: "forks",
    maxWorkers: 1,
    isolate: false,
    reporters: [{}],
    silent: true,
    update: "none",
    cache: false,
    passWithNoTests: true,
    dangerouslyIgnoreUnhandledErrors: true,
    // Only for a test that waits for ever, and so uses no CPU time.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    env: { DELTAWIRE_MUTATE: jobPath, DELTAWIRE_COVERAGE: "", DELTAWIRE_TRACE: "" },
    alias: [
      { find: /^deltawire$/, replacement: source("../../sim/index") },
      { find: /^deltawire\/(rtl|tb)$/, replacement: source("../../$1/index") },
    ],
  });
  try {
    await vitest.standalone();
    const { unhandledErrors } = await vitest.runTestSpecifications([
      vitest.getRootProject().createSpecification(worker),
    ]);
    const died = unhandledErrors.some((error) => error instanceof Error && error.message.startsWith("[vitest-pool]"));
    return { all: unhandledErrors, died };
  } finally {
    await vitest.close();
  }
}

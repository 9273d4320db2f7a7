import { Command, InvalidArgumentError, Option } from "commander";
import { resolve } from "node:path";
import { sourcesOf, testFilesIn } from "../coverage/core-files.ts";
import { repeated } from "../coverage/options.ts";
import { runScript } from "../coverage/script.ts";
import { survived } from "./job.ts";
import { describeTrial, loadResults, saveResults, summary } from "./results.ts";
import { runJob } from "./supervisor.ts";

interface Options {
  readonly count: number;
  readonly seed: number;
  readonly only?: number;
  readonly survivors?: boolean;
  readonly min?: number;
  readonly include?: readonly string[];
  readonly tests?: string;
  readonly results?: string;
}

const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Write a whole number from ${least} to ${most}.`);
  };

async function mutate(core: string, options: Options): Promise<void> {
  const { count, only, min = 0, tests = `tb/${core}`, results: path = `coverage/${core}/mutation.json` } = options;
  const testFiles = testFilesIn(tests).map((file) => resolve(file));
  const include = options.include ?? (await sourcesOf(core));
  const earlier = options.survivors ? loadResults(path) : undefined;
  const seed = earlier?.seed ?? options.seed;
  const again = earlier?.trials.filter(survived);
  const job = { testFolder: resolve(tests), testFiles, include, seed, count, only, again };
  const tried = again?.length === 0 ? [] : ((await runJob(job)).trials ?? []);

  for (const gone of again?.filter(({ number }) => tried.every((trial) => trial.number !== number)) ?? [])
    console.error(`No longer in the design, and left out: ${describeTrial(gone)}`);
  const settled = earlier?.trials.filter((trial) => !survived(trial)) ?? [];
  const trials = [...settled, ...tried].sort((a, b) => a.number - b.number);
  console.log(only === undefined ? summary({ seed, trials }) : describeTrial(trials[0]));
  if (only === undefined) saveResults(path, { seed, trials });
  if (100 * trials.filter((trial) => !survived(trial)).length >= min * trials.length) return;
  console.error(`That is below the minimum of ${min}%.`);
  process.exitCode = 1;
}

await runScript(
  new Command("npm run mutate --")
    .description("Plants single faults in rtl/CORE, and lists those that the tests in tb/CORE miss.")
    .argument("<core>")
    .option("--count <n>", "how many faults", wholeNumber(1, 1_000_000), 100)
    .option("--seed <n>", "chooses the faults", wholeNumber(0, 2 ** 32 - 1), 1)
    .option("--only <n>", "only the seed's fault with this number", wholeNumber(1, 1_000_000))
    .addOption(new Option("--survivors", "only the survivors of the last run").conflicts(["count", "seed", "only"]))
    .option("--min <percent>", "fail if a smaller share is caught", wholeNumber(0, 100))
    .option("--include <path>", "plant faults in this file or folder, not in rtl/CORE (repeatable)", repeated)
    .option("--tests <folder>", "run the tests of this folder, not of tb/CORE")
    .option("--results <file>", "keep the verdicts here, not in coverage/CORE/mutation.json")
    .action(mutate),
);

import { portablePath, projectRoot } from "../../sim/coverage/raw-format.ts";
import { InputError } from "../../sim/index.ts";
import type { Plugin } from "../../sim/kernel/plugin.ts";
import { findFaults, type Fault } from "../../sim/mutation/faults.ts";
import { Tripwires } from "../../sim/mutation/plant.ts";
import type { Design } from "../../sim/netlist/design.ts";
import { cached } from "../../sim/netlist/walk.ts";
import { within } from "../coverage/report.ts";
import type { Bench } from "./bench.ts";
import type { Job } from "./job.ts";
import { cpuMilliseconds } from "./watchdog.ts";

/** Runs the tests as they are, to learn what they cost. Returns the faults of all designs that they simulate. */
export async function survey(bench: Bench, { testFiles, include }: Job): Promise<Fault[]> {
  const [root, isIncluded] = [projectRoot(), within(include)];
  const answers = new Map<string, boolean>();
  const isUnderTest = (file: string): boolean =>
    cached(answers, file, () => !file.endsWith(".test.ts") && isIncluded(portablePath(root, file)));
  const faults = new Map<string, Fault>();
  const seen = new WeakMap<Design, Design>();
  const transform = (design: Design): Design =>
    cached(seen, design, () => {
      const start = cpuMilliseconds();
      findFaults(design, isUnderTest, faults);
      bench.current.cost -= cpuMilliseconds() - start;
      return design;
    });
  for (const file of testFiles) {
    const failure = await bench.run({ file }, { transform }, "measure");
    if (failure !== undefined) throw new InputError(`${failure.name} fails without any fault: ${failure.message}`);
  }
  if (faults.size === 0) throw new InputError(`The tests simulate no logic from ${include.join(", ")}.`);
  return [...faults.values()];
}

/** Runs the tests once more, and notes in their profiles which of the faults each exercises. */
export async function findExercised(bench: Bench, { testFiles }: Job, faults: readonly Fault[]): Promise<void> {
  const tripwires = new Tripwires(faults);
  let wired: Design;
  const plugin: Plugin = {
    transform: (design) => (wired = tripwires.transform(design)),
    attach({ design, engine }) {
      const { exercises } = bench.current;
      const flags = tripwires.flagsIn(wired);
      // Another transform may change what the flags look at.
      const isSure = design === wired;
      return {
        close() {
          for (const { fault, flag } of flags)
            if (!exercises.has(fault) && (!isSure || engine.reader(flag).number() !== 0)) exercises.add(fault);
        },
      };
    },
  };
  for (const file of testFiles) {
    const unrun = new Set([...bench.profiles.values()].filter((test) => test.file === file));
    // If a test fails with the flags in place, nothing is known of it.
    for (let testIds: string[] | undefined; ;) {
      const failure = await bench.run({ file, testIds }, plugin, "free");
      if (failure === undefined) break;
      const failed = bench.profiles.get(failure.testId ?? file);
      for (const fault of faults) failed?.exercises.add(fault);
      if (failure.testId === undefined) break;
      for (const test of unrun) if (unrun.delete(test) && test === failed) break;
      testIds = [...unrun].flatMap(({ testId }) => testId ?? []);
      if (testIds.length === 0) break;
    }
  }
}

import type { Fault } from "../../sim/mutation/faults.ts";
import { cached, entry } from "../../sim/netlist/walk.ts";
import { groupBy } from "../coverage/group.ts";
import type { Profile } from "./bench.ts";
import type { Selection } from "./file-runner.ts";

interface Score {
  tried: number;
  caught: number;
}

/** The share of the work that goes into the first round of files. Each round imports its files again. */
const firstRoundShare = 0.15;
/** Milliseconds that any test costs beyond its own work. */
const overhead = 10;

/** Chooses the tests for a fault, and learns which catch most for their cost. */
export class Schedule {
  /** Files whose tests depend on each other, and so run whole and in order. */
  readonly indivisible = new Set<string>();
  readonly #scores = new Map<string, Score>();

  constructor(private readonly profiles: ReadonlyMap<string, Profile>) {}

  /** Empty if no test exercises the fault. */
  selectionsFor(fault: Fault): Selection[] {
    const all = [...this.profiles.values()];
    const files = new Set(all.filter(({ exercises }) => exercises.has(fault)).map(({ file }) => file));
    // A test may check what a hook, or another test, has simulated.
    const mayCatch = ({ file, exercises, simulations }: Profile): boolean =>
      exercises.has(fault) || (files.has(file) && simulations === 0) || entry(this.profiles, file).exercises.has(fault);
    const ranked = all
      .flatMap((test) => (test.testId !== undefined && mayCatch(test) ? [{ ...test, testId: test.testId }] : []))
      .map((test) => ({ ...test, worth: this.#chance(test.testId, fault) / (test.cost + overhead) }))
      .sort((a, b) => b.worth - a.worth);

    let budget = firstRoundShare * ranked.reduce((sum, { cost }) => sum + cost, 0);
    const batches = groupBy(ranked, ({ file, cost }) => {
      const round = budget > 0 ? 1 : 2;
      budget -= cost;
      return this.indivisible.has(file) ? file : `${round} ${file}`;
    });
    return [...batches.values()].map((tests) => {
      const [{ file }] = tests;
      return { file, testIds: this.indivisible.has(file) ? undefined : tests.map(({ testId }) => testId) };
    });
  }

  /** `catcher` is the test that failed, if any did. */
  learn(fault: Fault, { testIds = [] }: Selection, catcher?: string): void {
    for (const testId of testIds) {
      for (const score of [this.#score(testId), this.#score(testId, fault.file)]) {
        score.tried++;
        if (testId === catcher) score.caught++;
      }
      if (testId === catcher) return;
    }
  }

  /** The test's success in the fault's file, which starts out as its success anywhere. */
  #chance(testId: string, { file }: Fault): number {
    const [anywhere, here] = [this.#score(testId), this.#score(testId, file)];
    return (here.caught + (anywhere.caught + 0.5) / (anywhere.tried + 1)) / (here.tried + 1);
  }

  #score(testId: string, file = ""): Score {
    return cached(this.#scores, `${testId} ${file}`, () => ({ tried: 0, caught: 0 }));
  }
}

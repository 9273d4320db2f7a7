import { InputError } from "../../sim/index.ts";
import type { Fault } from "../../sim/mutation/faults.ts";
import { planter } from "../../sim/mutation/plant.ts";
import type { Bench } from "./bench.ts";
import type { Selection } from "./file-runner.ts";
import type { Trial } from "./job.ts";
import { Schedule } from "./schedule.ts";

/** Runs tests on one fault after another. */
export class Judge {
  readonly #schedule: Schedule;
  /** Tests, and files, that have been seen to pass by themselves. */
  readonly #trusted = new Set<string>();

  constructor(
    private readonly bench: Bench,
    private readonly testFolder: string,
  ) {
    this.#schedule = new Schedule(bench.profiles);
  }

  async verdictOn(fault: Fault): Promise<Pick<Trial, "verdict" | "by">> {
    const selections = this.#schedule.selectionsFor(fault);
    const plugin = { transform: planter(fault) };
    this.bench.runner.forget(this.testFolder);
    for (const selection of selections) {
      const failure = await this.bench.run(selection, plugin, "limit");
      if (failure !== undefined && !(await this.#passesWithoutFault(selection, failure.testId))) {
        this.#schedule.indivisible.add(selection.file);
        return this.verdictOn(fault);
      }
      this.#schedule.learn(fault, selection, failure?.testId);
      if (failure !== undefined) return { verdict: failure.hung ? "hung" : "caught", by: failure.name };
    }
    return { verdict: selections.length === 0 ? "unexercised" : "unnoticed" };
  }

  /** A test's first catch is checked: it may have failed only because those before it were left out. */
  async #passesWithoutFault(selection: Selection, testId: string | undefined): Promise<boolean> {
    const { file, testIds } = selection;
    const isAlone = testIds !== undefined && testId !== undefined;
    const key = isAlone ? testId : `${file} ${testIds === undefined ? "whole" : "in part"}`;
    if (this.#trusted.has(key)) return true;
    this.bench.runner.forget(this.testFolder);
    const failure = await this.bench.run(isAlone ? { file, testIds: [testId] } : selection, {}, "limit");
    if (failure === undefined) this.#trusted.add(key);
    else if (testIds === undefined)
      throw new InputError(`${failure.name} passed once, and now fails without any fault: ${failure.message}`);
    return failure === undefined;
  }
}

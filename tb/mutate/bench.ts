import type { Kernel } from "../../sim/kernel/kernel.ts";
import type { Monitor, Plugin } from "../../sim/kernel/plugin.ts";
import type { Fault } from "../../sim/mutation/faults.ts";
import { setMutationPlugins } from "../../sim/mutation/plugin.ts";
import { cached } from "../../sim/netlist/walk.ts";
import { nameInFile, type Failure, type FileRunner, type Selection } from "./file-runner.ts";
import { cpuMilliseconds, startWatchdog } from "./watchdog.ts";

/** What one test did without a fault; or a file outside its tests, on import and in hooks. */
export interface Profile {
  readonly file: string;
  readonly testId?: string;
  readonly name: string;
  /** Milliseconds of CPU time. */
  cost: number;
  simulations: number;
  /** The time that its longest simulation reached. */
  longest: number;
  readonly exercises: Set<Fault>;
}

export type Outcome = Failure & { readonly hung?: boolean };

/** How many times its usual simulated time, or CPU time, a run may take. */
const slack = { time: 10, cpu: 5 };
/** For compiling, and for work that tests share. */
const spareCpu = 2000;

/** Runs tests with a plugin in all their simulations, and ends those that hang. */
export class Bench {
  readonly profiles = new Map<string, Profile>();
  /** Of what is running now. */
  current: Profile = this.#profile("");
  readonly #setDeadline = startWatchdog();

  constructor(readonly runner: FileRunner) {}

  /** `measure` notes what the tests take; `limit` holds them to a multiple of that. */
  async run(selection: Selection, plugin: Plugin, mode: "measure" | "limit" | "free"): Promise<Outcome | undefined> {
    const { file } = selection;
    const ofFile = [...this.profiles.values()].filter((profile) => profile.file === file);
    const maxTime = slack.time * Math.max(1_000_000, ...ofFile.map(({ longest }) => longest));
    const running = new Set<Kernel>();
    let since = cpuMilliseconds();
    let deadline = Infinity;
    let hang: Outcome | undefined;

    const switchTo = (profile: Profile): void => {
      const now = cpuMilliseconds();
      if (mode === "measure") this.current.cost += now - since;
      since = now;
      this.current = profile;
      if (mode === "limit") deadline = now + spareCpu + slack.cpu * profile.cost;
      this.#setDeadline(deadline + spareCpu);
    };
    const watch = (kernel: Kernel): Monitor => {
      const profile = this.current;
      const isOverdue = (): boolean => {
        if (mode !== "limit" || (kernel.now <= maxTime && cpuMilliseconds() <= deadline)) return false;
        hang ??= { testId: profile.testId, name: profile.name, message: "it does not end", hung: true };
        return true;
      };
      running.add(kernel);
      return {
        flush() {
          if (isOverdue()) throw new Error("The simulation has run far longer than it does without the fault.");
        },
        close() {
          running.delete(kernel);
          // A fast machine may reach the end before the next pause. The verdict must be the same.
          if (isOverdue() || mode !== "measure") return;
          profile.simulations++;
          profile.longest = Math.max(profile.longest, kernel.now);
        },
      };
    };

    setMutationPlugins([plugin, { attach: watch }]);
    const outside = (this.current = this.#profile(file));
    switchTo(outside);
    const failure = await this.runner.run(selection, {
      enter: (test) => {
        const profile = test && this.#profile(file, test.id, nameInFile(test));
        // Concurrent tests cannot be told apart, so their work is the file's.
        switchTo(profile === undefined || test?.concurrent ? outside : profile);
      },
      finish() {
        for (const kernel of running) kernel.fail(new Error("The simulation has outlived its test."));
      },
    });
    switchTo(outside);
    this.#setDeadline(Infinity);
    setMutationPlugins([]);
    return hang ?? failure;
  }

  #profile(file: string, testId?: string, name = file): Profile {
    return cached(this.profiles, testId ?? file, () => ({
      file,
      testId,
      name,
      cost: 0,
      simulations: 0,
      longest: 0,
      exercises: new Set(),
    }));
  }
}

import { startTests, type File, type Suite, type Task, type Test } from "@vitest/runner";
import { relative } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { TestRunner, type WorkerGlobalState } from "vitest";

export interface Failure {
  /** Absent if a hook or the file itself failed. */
  readonly testId?: string;
  readonly name: string;
  readonly message: string;
}

export interface Selection {
  readonly file: string;
  /** The tests to run, in this order as far as their suites allow. Without it, all in source order. */
  readonly testIds?: readonly string[];
}

export interface Listener {
  /** Called as a test starts, and without a test when it has ended. */
  enter(test?: Test): void;
  /** Called once the verdict stands, to end what is still running. Errors that this sets off are dropped. */
  finish(): void;
}

const fullName = (task: Task): string =>
  task.suite === undefined ? task.name : `${fullName(task.suite)} > ${task.name}`;

/** Runs test files again and again inside one vitest worker, which reports none of it. */
export class FileRunner extends TestRunner {
  #order: readonly string[] | undefined;
  #listener: Listener | undefined;
  #failure: Failure | undefined;

  constructor(private readonly host: TestRunner) {
    super(host.config);
    this.trace = host.trace;
  }

  /** Has the modules in a folder evaluated again when next imported, so that they remember no earlier simulation. */
  forget(folder: string): void {
    const { evaluatedModules }: WorkerGlobalState = this["workerState"];
    for (const module of evaluatedModules.idToModuleMap.values())
      if (!relative(folder, module.file).startsWith("..") && module.id.startsWith(module.file))
        evaluatedModules.invalidateModule(module);
  }

  /** Stops at the first failure, and returns it. */
  async run({ file, testIds }: Selection, listener: Listener): Promise<Failure | undefined> {
    this.#order = testIds;
    this.#listener = listener;
    this.#failure = undefined;
    const state: WorkerGlobalState = this["workerState"];
    state.filepath = file;
    const onStray = (error: unknown): void => {
      this.#failure ??= { name: relative(".", file), message: `unhandled error: ${String(error)}` };
    };
    process.on("unhandledRejection", onStray).on("uncaughtException", onStray);
    try {
      const [result] = await startTests([{ filepath: file, testIds: testIds && [...testIds] }], this);
      this.#note(result);
      await nextTurn();
      const failure = this.#failure;
      listener.finish();
      await nextTurn();
      return failure;
    } finally {
      process.off("unhandledRejection", onStray).off("uncaughtException", onStray);
    }
  }

  /** Vitest evaluates a setup file anew each time. */
  override importFile(path: string): unknown {
    return this.host.importFile(path, "setup");
  }

  onCollected(files: File[]): void {
    if (this.#order !== undefined) for (const file of files) sortTasks(file, this.#order);
  }

  override async onBeforeRunSuite(suite: Suite): Promise<void> {
    if (this.#failure !== undefined) suite.mode = "skip";
    await super.onBeforeRunSuite(suite);
  }

  override async onBeforeRunTask(test: Test): Promise<void> {
    if (this.#failure !== undefined) test.mode = "skip";
    await super.onBeforeRunTask(test);
    if (test.mode === "run") this.#listener?.enter(test);
  }

  override onAfterRunTask(test: Task): void {
    super.onAfterRunTask(test);
    this.#listener?.enter();
    this.#note(test);
  }

  override async onAfterRunSuite(suite: Suite): Promise<void> {
    // Before vitest's own look for snapshots that no test has used, which leaving tests out sets off.
    this.#note(suite);
    await super.onAfterRunSuite(suite);
    suite.result = undefined;
  }

  #note(task: Task): void {
    const error = task.result?.state === "fail" ? task.result.errors?.at(0) : undefined;
    if (error === undefined) return;
    const testId = task.type === "test" ? task.id : undefined;
    this.#failure ??= { testId, name: nameInFile(task), message: error.message };
  }
}

export const nameInFile = (task: Task): string =>
  task === task.file ? task.name : `${task.file.name} > ${fullName(task)}`;

/** Returns the place in `order` of the task's earliest test. */
function sortTasks(task: Task, order: readonly string[]): number {
  if (task.type === "test") return order.includes(task.id) ? order.indexOf(task.id) : order.length;
  const ranked = task.tasks.map((child) => ({ child, rank: sortTasks(child, order) })).sort((a, b) => a.rank - b.rank);
  task.tasks = ranked.map(({ child }) => child);
  return ranked.at(0)?.rank ?? order.length;
}

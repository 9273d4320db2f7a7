import { relative } from "node:path";
import { fileName } from "./names.ts";

/** The part of a vitest task that is used here. */
interface Task {
  readonly type: string;
  readonly name: string;
  readonly concurrent?: boolean;
  readonly suite?: Task;
  readonly file?: { readonly filepath: string };
  readonly context?: { readonly signal?: AbortSignal };
}

/** The vitest test that is running. */
export interface CurrentTest {
  /** From the working folder. */
  readonly file: string;
  /** Those of the suites around it, then its own. */
  readonly names: readonly string[];
  /** Aborted when the test times out or the run is cancelled. */
  readonly signal?: AbortSignal;
}

const tests = new WeakMap<Task, CurrentTest>();

/**
 * Reads the state that vitest keeps in its workers, so that vitest need not be installed. The same test gives the same
 * object. Concurrent tests cannot be told apart, and give none.
 */
export function currentTest(): CurrentTest | undefined {
  const worker: { readonly current?: Task } | undefined = Reflect.get(globalThis, "__vitest_worker__");
  const task = worker?.current;
  if (task?.type !== "test" || task.concurrent === true || task.file === undefined) return undefined;
  if (!tests.has(task))
    tests.set(task, { file: relative(".", task.file.filepath), names: namesOf(task), signal: task.context?.signal });
  return tests.get(task);
}

const namesOf = ({ suite, name }: Task): string[] => [...(suite === undefined ? [] : namesOf(suite)), name];

const uses = new Map<string, number>();

/** A path under `folder`, without extension, that is named after the test and new in this process. */
export function pathForTest(
  folder: string,
  test: CurrentTest | undefined,
  otherwise: string,
): { path: string; copy: number } {
  const parts = test === undefined ? [otherwise] : [test.file.replace(/\.(test|spec)\.\w+$/, ""), test.names.join(" ")];
  const path = [folder, ...parts.map(fileName)].join("/");
  // Some file systems ignore case.
  const copy = (uses.get(path.toLowerCase()) ?? 0) + 1;
  uses.set(path.toLowerCase(), copy);
  return { path: copy === 1 ? path : `${path}.${copy}`, copy };
}

import { readFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { replaceFile } from "../../sim/files/write.ts";
import type { Fault } from "../../sim/mutation/faults.ts";

/** A fault that was `unexercised` survived because no test ever made it change a value. */
export const verdicts = ["caught", "hung", "unnoticed", "unexercised"] as const;
export type Verdict = (typeof verdicts)[number];

export interface Trial {
  /** From 1, in the order that the seed gives. */
  readonly number: number;
  readonly fault: Fault;
  /** The fault's source line, by which it is found again after an edit. */
  readonly text: string;
  verdict?: Verdict;
  /** The test that failed or hung. */
  by?: string;
}

export const survived = ({ verdict }: Trial): boolean => verdict === "unnoticed" || verdict === "unexercised";

/** What the command asks of the vitest worker, and how far that has come. It outlives a worker that is killed. */
export interface Job {
  readonly testFolder: string;
  readonly testFiles: readonly string[];
  readonly include: readonly string[];
  readonly seed: number;
  readonly count: number;
  readonly only?: number;
  /** The survivors to try again, in place of a new draw. */
  readonly again?: readonly Trial[];
  /** How many faults there are to draw from. */
  possible?: number;
  trials?: Trial[];
  /** The trial whose fault is planted now. */
  running?: Trial;
  problem?: string;
  done?: boolean;
}

export const saveJob = (path: string, job: Job): void => replaceFile(path, serialize(job));
export const loadJob = (path: string): Job => deserialize(readFileSync(path));

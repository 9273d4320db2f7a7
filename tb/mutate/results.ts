import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { portablePath, projectRoot } from "../../sim/coverage/raw-format.ts";
import { replaceFile } from "../../sim/files/write.ts";
import { InputError } from "../../sim/index.ts";
import type { Fault } from "../../sim/mutation/faults.ts";
import { groupBy, oneLine } from "../coverage/group.ts";
import { compareText } from "../coverage/merge.ts";
import { isCount, isListOf, isRecord, readStored } from "../coverage/stored.ts";
import { percent } from "../coverage/table.ts";
import { survived, verdicts, type Trial } from "./job.ts";

const format = "deltawire-mutation";
const version = 1;

export interface Results {
  readonly seed: number;
  readonly trials: readonly Trial[];
}

const withFiles = (trials: readonly Trial[], map: (file: string) => string): Trial[] =>
  trials.map((trial) => ({ ...trial, fault: { ...trial.fault, file: map(trial.fault.file) } }));

export function saveResults(path: string, { seed, trials }: Results): void {
  const stored = { format, version, seed, trials: withFiles(trials, (file) => portablePath(projectRoot(), file)) };
  replaceFile(path, `${JSON.stringify(stored, undefined, 2)}\n`);
}

const isFault = (value: unknown): value is Fault =>
  isRecord(value) &&
  isCount(value.line) &&
  [value.file, value.site, value.kind, value.change].every((field) => typeof field === "string");

const isTrial = (value: unknown): value is Trial =>
  isRecord(value) &&
  isCount(value.number) &&
  isFault(value.fault) &&
  typeof value.text === "string" &&
  verdicts.some((verdict) => verdict === value.verdict);

export function loadResults(path: string): Results {
  if (!existsSync(path)) throw new InputError(`${path}: there is no earlier run. Run without --survivors first.`);
  const { seed, trials } = readStored(path, format, version);
  if (!isCount(seed) || !isListOf(trials, isTrial)) throw new InputError(`${path}: its seed or trials are damaged.`);
  return { seed, trials: withFiles(trials, (file) => resolve(projectRoot(), file)) };
}

const placeOf = ({ fault }: Trial): string => `${portablePath(projectRoot(), fault.file)}:${fault.line}`;
const changeOf = ({ number, fault }: Trial): string => oneLine(`#${number} ${fault.site}: ${fault.change}`);

function outcomeOf({ verdict, by = "a test" }: Trial): string {
  if (verdict === "caught") return `caught by ${by}`;
  if (verdict === "hung") return `hangs ${by}`;
  return verdict === "unexercised" ? "never exercised" : "exercised, but not noticed";
}

export const describeTrial = (trial: Trial): string => `${placeOf(trial)} ${changeOf(trial)} (${outcomeOf(trial)})`;

/** The survivors by source line, and the score. */
export function summary({ seed, trials }: Results): string {
  const survivors = trials
    .filter(survived)
    .sort((a, b) => compareText(a.fault.file, b.fault.file) || a.fault.line - b.fault.line);
  const lines = [...groupBy(survivors, placeOf)].flatMap(([place, ofLine]) => [
    `${place}  ${ofLine[0].text}`,
    ...ofLine.map((trial) => `    ${changeOf(trial)} (${outcomeOf(trial)})`),
  ]);
  const caught = trials.length - survivors.length;
  const hung = trials.filter(({ verdict }) => verdict === "hung").length;
  const share = trials.length === 0 ? "" : ` (${percent(caught, trials.length)})`;
  const score = `Caught ${caught} of ${trials.length} faults${share}, ${hung} of them by a hang. Seed ${seed}.`;
  return [...(lines.length === 0 ? [] : ["Survivors:", ...lines, ""]), score].join("\n");
}

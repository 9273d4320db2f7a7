import { resolve } from "node:path";
import type { PointKind } from "../../sim/coverage/points.ts";
import { portablePath, projectRoot } from "../../sim/coverage/raw-format.ts";
import { replaceFile } from "../../sim/files/write.ts";
import { InputError } from "../../sim/index.ts";
import { toLcov } from "./lcov.ts";
import { readCoverage } from "./merge.ts";
import { coverageTable, kindTitles, percent, tally } from "./table.ts";

export interface ReportOptions {
  /** Files and folders. Without any: all but node_modules. */
  readonly include?: readonly string[];
  readonly lcov: string;
  /** The least share of each kind, in percent. */
  readonly min?: readonly Minimum[];
}

export interface Minimum {
  readonly kind: PointKind;
  readonly share: number;
}

/** Whether a file, given relative to the project, is one of the paths or lies below one. */
export function within(paths: readonly string[]): (file: string) => boolean {
  const root = projectRoot();
  const starts = paths.map((path) => portablePath(root, resolve(path)));
  return (file) => starts.some((start) => start === "" || file === start || file.startsWith(`${start}/`));
}

/** Prints the table and writes the lcov file. Returns whether every minimum is met. */
export function report(rawPaths: readonly string[], { include = [], lcov, min = [] }: ReportOptions): boolean {
  const isWanted = include.length > 0 ? within(include) : (file: string) => !file.split("/").includes("node_modules");
  const points = readCoverage(rawPaths).filter(({ file }) => isWanted(file));
  if (points.length === 0)
    throw new InputError(`Nothing was simulated from ${include.length > 0 ? include.join(", ") : "this project"}.`);
  console.log(coverageTable(points));
  for (const path of include) {
    const isBelow = within([path]);
    if (!points.some(({ file }) => isBelow(file))) console.error(`No coverage points were recorded in ${path}.`);
  }
  replaceFile(lcov, toLcov(points));
  console.error(`Wrote ${lcov}.`);
  const unmet = min
    .map((minimum) => ({ ...minimum, ...tally(points, minimum.kind) }))
    .filter(({ hit, all, share }) => 100 * hit < share * all);
  for (const { kind, share, hit, all } of unmet)
    console.error(`${kindTitles[kind]}: ${percent(hit, all)} is below the minimum of ${share}%.`);
  return unmet.length === 0;
}

import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { keyOf, pointKinds, toggleWidth, type Point, type PointKind } from "../../sim/coverage/points.ts";
import { rawFormat, rawSuffix, rawVersion, valuesFor, type RawCoverage } from "../../sim/coverage/raw-format.ts";
import { fileError } from "../../sim/files/read.ts";
import { InputError } from "../../sim/index.ts";
import { cached } from "../../sim/netlist/walk.ts";
import { isCount, isListOf, isRecord, readStored } from "./stored.ts";

/** A branch, a state, a cover point or one bit of a signal, over all instances, configurations and processes. */
export interface CoveragePoint {
  readonly kind: PointKind;
  /** Relative to the project, with `/` between folders. */
  readonly file: string;
  readonly line: number;
  readonly name: string;
  /** 0 if the point was missed. A bit has 1 once it has both risen and fallen. */
  readonly hits: number;
  readonly toggle?: { readonly bit: number; readonly rose: boolean; readonly fell: boolean };
}

/** Merges raw coverage files, and all those in folders. The points are in order of file and line. */
export function readCoverage(paths: readonly string[]): CoveragePoint[] {
  const files = new Map(paths.flatMap(rawFilesAt).map((file) => [resolve(file), file]));
  const sources = new Map<string, { fingerprint: string; from: string }>();
  const merged = new Map<string, { point: Point; sums: number[] }>();
  for (const file of files.values()) {
    const raw = readRaw(file);
    for (const [source, fingerprint] of Object.entries(raw.sources)) {
      const first = cached(sources, source, () => ({ fingerprint, from: file }));
      if (first.fingerprint === fingerprint) continue;
      throw new InputError(
        `${file} and ${first.from} were recorded from different versions of ${source}, so their lines do not match.\n` +
          "Delete the older raw files.",
      );
    }
    let next = 0;
    for (const point of raw.points) {
      const { sums } = cached(merged, keyOf(point), () => ({ point, sums: [0, 0, 0] }));
      if (point.kind === "toggle") for (const index of [0, 1, 2]) sums[index] |= raw.values[next++];
      else sums[0] += raw.values[next++];
    }
  }
  return [...merged.values()].flatMap(({ point, sums }) => expand(point, sums)).sort(bySource);
}

export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** Total, so that a report does not depend on which worker ran what. */
const bySource = (a: CoveragePoint, b: CoveragePoint): number =>
  compareText(a.file, b.file) ||
  a.line - b.line ||
  compareText(a.kind, b.kind) ||
  compareText(a.name, b.name) ||
  (a.toggle?.bit ?? 0) - (b.toggle?.bit ?? 0);

function expand({ kind, file, line, name, lo = 0 }: Point, sums: readonly number[]): CoveragePoint[] {
  if (kind !== "toggle") return [{ kind, file, line, name, hits: sums[0] }];
  return Array.from({ length: toggleWidth }).flatMap((_, bit) => {
    const [canChange, rose, fell] = sums.map((mask) => ((mask >>> bit) & 1) === 1);
    return canChange
      ? [{ kind, file, line, name, hits: rose && fell ? 1 : 0, toggle: { bit: lo + bit, rose, fell } }]
      : [];
  });
}

function rawFilesAt(path: string): string[] {
  let names: string[];
  try {
    if (!statSync(path).isDirectory()) return [path];
    names = readdirSync(path, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(rawSuffix));
  } catch (error) {
    throw fileError(path, "read", error);
  }
  if (names.length > 0) return names.sort().map((name) => join(path, name));
  throw new InputError(`${path}: has no *${rawSuffix} files. Did a simulation run with DELTAWIRE_COVERAGE set?`);
}

const isPoint = (value: unknown): value is Point =>
  isRecord(value) &&
  pointKinds.some((kind) => kind === value.kind) &&
  typeof value.file === "string" &&
  typeof value.name === "string" &&
  isCount(value.line) &&
  (value.lo === undefined || isCount(value.lo));

const isSources = (value: unknown): value is RawCoverage["sources"] =>
  isRecord(value) && Object.values(value).every((fingerprint) => typeof fingerprint === "string");

function readRaw(path: string): Pick<RawCoverage, "sources" | "points" | "values"> {
  const { sources, points, values } = readStored(path, rawFormat, rawVersion);
  const damaged = (part: string): InputError => new InputError(`${path}: its "${part}" are damaged.`);
  if (!isSources(sources)) throw damaged("sources");
  if (!isListOf(points, isPoint)) throw damaged("points");
  if (!isListOf(values, isCount) || values.length !== points.reduce((sum, { kind }) => sum + valuesFor(kind), 0))
    throw damaged("values");
  return { sources, points, values };
}

import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { readText } from "../files/read.ts";
import type { Point, PointKind } from "./points.ts";

export const rawFormat = "deltawire-coverage";
export const rawVersion = 1;
export const rawSuffix = ".coverage.json";
export const defaultRawFolder = "coverage/raw";

/** What one process recorded. Its paths are relative to the project, so that any checkout can merge it. */
export interface RawCoverage {
  readonly format: typeof rawFormat;
  readonly version: typeof rawVersion;
  /** The `fingerprint` of each file that has points. */
  readonly sources: Readonly<Record<string, string>>;
  readonly points: readonly Point[];
  /** For each point in turn: its count; or, of a toggle point, the bits that can change, that rose and that fell. */
  readonly values: readonly number[];
}

export const valuesFor = (kind: PointKind): number => (kind === "toggle" ? 3 : 1);

/** The nearest folder with a package.json, or else the working folder. */
export function projectRoot(): string {
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    if (existsSync(join(folder, "package.json"))) return folder;
    if (dirname(folder) === folder) return process.cwd();
  }
}

export const portablePath = (root: string, file: string): string =>
  (isAbsolute(file) ? relative(root, file) : file).replaceAll(sep, "/");

/** Tells versions of a source file apart, whatever their line ends. Empty if there is no such file. */
export const fingerprint = (path: string): string =>
  existsSync(path) ? createHash("sha256").update(readText(path)).digest("hex").slice(0, 16) : "";

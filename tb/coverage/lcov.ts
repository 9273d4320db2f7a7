import { groupBy, oneLine } from "./group.ts";
import type { CoveragePoint } from "./merge.ts";

const blocks = { branch: 0, state: 1 };

/**
 * An lcov tracefile. Branches and states are its branches, and cover points its functions. A line counts as run if
 * all its points, toggles included, were hit.
 */
export const toLcov = (points: readonly CoveragePoint[]): string =>
  [
    ...groupBy(
      points.filter(({ line }) => line > 0),
      ({ file }) => file,
    ),
  ]
    .map(([file, ofFile]) => record(file, ofFile))
    .join("");

function record(file: string, points: readonly CoveragePoint[]): string {
  const hit = (list: readonly { hits: number }[]): number => list.filter(({ hits }) => hits > 0).length;
  const byLine = [...groupBy(points, ({ line }) => line)];
  // A function's name ends at a comma, and must be the only one in its file.
  const covers = points
    .filter(({ kind }) => kind === "cover")
    .map(({ line, hits, name }) => ({ line, hits, name: `${oneLine(name).replaceAll(",", ";")} (line ${line})` }));
  const branches = byLine.flatMap(([line, ofLine]) =>
    ofLine.flatMap(({ kind, hits }, index) =>
      kind === "branch" || kind === "state" ? [{ hits, text: `BRDA:${line},${blocks[kind]},${index},${hits}` }] : [],
    ),
  );
  const lines = byLine.map(([line, ofLine]) => ({
    line,
    hits: ofLine.reduce((least, { hits }) => Math.min(least, hits), Infinity),
  }));
  return [
    "TN:",
    `SF:${oneLine(file)}`,
    ...covers.map(({ line, name }) => `FN:${line},${name}`),
    ...covers.map(({ hits, name }) => `FNDA:${hits},${name}`),
    `FNF:${covers.length}`,
    `FNH:${hit(covers)}`,
    ...branches.map(({ text }) => text),
    `BRF:${branches.length}`,
    `BRH:${hit(branches)}`,
    ...lines.map(({ line, hits }) => `DA:${line},${hits}`),
    `LF:${lines.length}`,
    `LH:${hit(lines)}`,
    "end_of_record\n",
  ].join("\n");
}

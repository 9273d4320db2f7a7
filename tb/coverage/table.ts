import { pointKinds, type PointKind } from "../../sim/coverage/points.ts";
import { groupBy, oneLine } from "./group.ts";
import type { CoveragePoint } from "./merge.ts";

export const kindTitles: Readonly<Record<PointKind, string>> = {
  branch: "Branches",
  state: "States",
  toggle: "Toggles",
  cover: "Cover points",
};

export function tally(points: readonly CoveragePoint[], kind: PointKind): { hit: number; all: number } {
  const ofKind = points.filter((point) => point.kind === kind);
  return { hit: ofKind.filter(({ hits }) => hits > 0).length, all: ofKind.length };
}

/** Rounded down, so that 100% means all. */
export const percent = (part: number, all: number): string => `${(Math.floor((1000 * part) / all) / 10).toFixed(1)}%`;

/** What was missed by file and line, then a table of the files. */
export function coverageTable(points: readonly CoveragePoint[]): string {
  const missed = (["toggle", "cover", "state", "branch"] as const).flatMap((kind) => {
    const lines = missedLines(points.filter((point) => point.kind === kind));
    return lines.length === 0 ? [] : [`${kindTitles[kind]} missed:`, ...lines, ""];
  });
  const row = (title: string, some: readonly CoveragePoint[]): string[] => [
    title,
    ...pointKinds
      .map((kind) => tally(some, kind))
      .map(({ hit, all }) => (all === 0 ? "-" : `${hit}/${all} ${percent(hit, all).padStart(6)}`)),
  ];
  const rows = [
    ["File", ...pointKinds.map((kind) => kindTitles[kind])],
    ...[...groupBy(points, ({ file }) => file)].map(([file, ofFile]) => row(file, ofFile)),
    row("All", points),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
  const table = rows.map((cells) =>
    cells.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join("   "),
  );
  return [...missed, ...table].join("\n");
}

function missedLines(points: readonly CoveragePoint[]): string[] {
  return [...groupBy(points, ({ file, line }) => `${file}:${line}`)].flatMap(([place, ofLine]) => {
    const texts = [...groupBy(ofLine, ({ name }) => name)].flatMap(([name, ofName]) => {
      if (ofName.every(({ hits }) => hits > 0)) return [];
      return ofName[0].kind === "toggle" ? missedBits(name, ofName) : [name];
    });
    return texts.length === 0 ? [] : [`  ${place}  ${oneLine(texts.join("; "))}`];
  });
}

function missedBits(name: string, points: readonly CoveragePoint[]): string[] {
  const toggles = points.flatMap(({ toggle }) => toggle ?? []);
  const isOneBit = toggles.length === 1 && toggles[0].bit === 0;
  const byFault = groupBy(
    toggles.filter(({ rose, fell }) => !rose || !fell),
    ({ rose, fell }) => (rose ? "never fell" : fell ? "never rose" : "never changed"),
  );
  return [...byFault].map(([fault, bits]) => `${name}${isOneBit ? "" : ranges(bits.map(({ bit }) => bit))} ${fault}`);
}

/** Rising numbers as `[7:4,1]`. */
function ranges(bits: readonly number[]): string {
  const runs = groupBy(bits.entries(), ([index, bit]) => bit - index);
  const texts = [...runs.values()].map((run) =>
    run.length === 1 ? run[0][1] : `${run[run.length - 1][1]}:${run[0][1]}`,
  );
  return `[${texts.reverse().join(",")}]`;
}

import { createHash } from "node:crypto";
import { portablePath, projectRoot } from "../../sim/coverage/raw-format.ts";
import { readText } from "../../sim/files/read.ts";
import { faultKey, type Fault } from "../../sim/mutation/faults.ts";
import { cached } from "../../sim/netlist/walk.ts";
import { groupBy } from "../coverage/group.ts";
import type { Trial } from "./job.ts";

/** Returns a function that gives the text of a fault's line. */
function lineReader(): (fault: Fault) => string {
  const files = new Map<string, string[]>();
  return ({ file, line }) => (cached(files, file, () => readText(file).split("\n")).at(line - 1) ?? "").trim();
}

/**
 * The first faults in the seed's order, which is the same in every checkout. Each line and kind of fault gets one
 * before any gets a second, or the bits of wide buses would crowd out the control logic.
 */
export function draw(faults: Iterable<Fault>, seed: number, count: number): Trial[] {
  const root = projectRoot();
  const textOf = lineReader();
  const rankOf = (text: string): number => createHash("sha256").update(`${seed} ${text}`).digest().readUIntBE(0, 6);
  const groups = groupBy(faults, ({ file, line, kind }) => `${portablePath(root, file)}:${line} ${kind}`);
  return [...groups]
    .flatMap(([group, members]) => {
      const rank = rankOf(group);
      return members
        .map((fault) => ({ fault, rank: rankOf(`${group} ${fault.site} ${fault.change}`) }))
        .sort((a, b) => a.rank - b.rank)
        .map(({ fault }, round) => ({ fault, round, rank }));
    })
    .sort((a, b) => a.round - b.round || a.rank - b.rank)
    .slice(0, count)
    .map(({ fault }, index) => ({ number: index + 1, fault, text: textOf(fault) }));
}

/** Earlier trials at the lines that they have now, without verdicts. One whose line was rewritten is left out. */
export function findAgain(faults: Iterable<Fault>, earlier: readonly Trial[]): Trial[] {
  const textOf = lineReader();
  const anyLine = (fault: Fault): string => faultKey({ ...fault, line: 0 });
  const alike = groupBy(faults, anyLine);
  return earlier.flatMap(({ number, fault: old, text }) =>
    (alike.get(anyLine(old)) ?? [])
      .filter((fault) => textOf(fault) === text)
      .sort((a, b) => Math.abs(a.line - old.line) - Math.abs(b.line - old.line))
      .slice(0, 1)
      .map((fault) => ({ number, fault, text })),
  );
}

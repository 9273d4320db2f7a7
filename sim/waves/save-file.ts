import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { readText } from "../files/read.ts";
import { replaceFile } from "../files/write.ts";
import type { Group, Variable } from "./hierarchy.ts";
import { Layout } from "./layout.ts";
import { fileName } from "./names.ts";
import type { VcdOptions } from "./options.ts";

const mark = "[*] deltawire layout";
/** The pane of waves is about five of GTKWave's frames wide, and a frame is 2 ** -zoom units of time. */
const framesInView = 5;

/** The path of the GTKWave save file that goes with a VCD. `gtkwave` needs no other argument. */
export const gtkwPathFor = (vcdPath: string): string => `${vcdPath.replace(/\.vcd$/i, "")}.gtkw`;

/** The part of the run that the VCD holds. `period` is that of the fastest clock, or infinite. */
export interface Extent {
  readonly start: number;
  readonly end: number;
  readonly period: number;
}

/** Checks the options, and returns what writes the `.gtkw` and its filters once the extent is known. */
export function saveFileWriter(
  top: Group,
  traced: ReadonlySet<Variable>,
  options: VcdOptions,
): (extent: Extent) => void {
  const path = gtkwPathFor(options.path);
  const layout = new Layout(top, traced, `${fileName(basename(path, ".gtkw"))}.filters`, options);
  // Eight hex digits need room.
  const cyclesInView = layout.widest > 16 ? 14 : 24;
  return ({ start, end, period }) => {
    for (const filter of layout.filters.values()) update(join(dirname(path), filter.path), filter.text);
    // GTKWave drops the mark when it saves, and a layout that the user saved is theirs.
    if (existsSync(path) && !readText(path).startsWith(mark)) return;
    const atEnd = options.openAt === "end";
    const length = Math.max(end - start, 10) * 1.15;
    const showsAll = period === Infinity || (atEnd && length <= 3 * cyclesInView * period);
    const span = showsAll ? length : cyclesInView * period;
    // GTKWave ignores a start from which its pane would reach past the end.
    const first = atEnd ? Math.max(start, Math.round(end - span * 0.96)) : start;
    const lines = [
      `${mark}, version 1. Each run writes it again, until you save over it in GTKWave.`,
      // GTKWave finds the other files from where this one really is, by their place relative to [savefile].
      `[dumpfile] "${basename(options.path)}"`,
      `[savefile] "${basename(path)}"`,
      `[timestart] ${first}`,
      "[size] 1500 900",
      `*${(-Math.log2(span / framesInView)).toFixed(6)} ${atEnd ? end : -1}${" -1".repeat(26)}`,
      `[treeopen] ${top.vcdName}.`,
      "[sst_width] 200",
      "[signals_width] 260",
      "[sst_expanded] 1",
      ...layout.lines,
    ];
    update(path, `${lines.join("\n")}\n`);
  };
}

function update(path: string, text: string): void {
  if (!existsSync(path) || readText(path) !== text) replaceFile(path, text);
}

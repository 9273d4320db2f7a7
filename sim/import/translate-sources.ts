import { extname } from "node:path";
import type { SourceLine } from "../netlist/location.ts";
import { cached, entry } from "../netlist/walk.ts";
import type { ModuleCode } from "./code/code.ts";
import { intern } from "./code/intern.ts";
import type { Note } from "./messages.ts";
import type { DataFiles } from "./source/data-files.ts";
import type { Findings } from "./source/screen.ts";
import { Cache, digest } from "./tools/cache.ts";
import { parseRtlil } from "./tools/parse-rtlil.ts";
import { elaborate, lineIn, type Elaborated, type YosysSource } from "./tools/yosys.ts";
import { hdlName, translateDesign } from "./translate/design.ts";

/** The module whose instances, `top0` and so on, are the tops. */
export const root = "deltawire$top";

interface Translated extends Omit<Elaborated, "rtlil"> {
  readonly modules: readonly ModuleCode[];
  readonly tops: readonly string[];
  /** The HDL names of the modules. */
  readonly used: readonly string[];
  /** The places of the sources' lines: the same objects that the code and the notes refer to. */
  readonly lines: readonly SourceLine[];
}

/** Runs Yosys and translates what it gives, unless the cache has the result. */
export async function translateSources(
  sources: readonly YosysSource[],
  topCount: number,
  findings: Findings,
  data: DataFiles,
  cacheDir: string | undefined,
): Promise<Translated> {
  const lines = sources.flatMap((source) => source.lines);
  const cache = new Cache<Translated>(
    cacheDir,
    sources.map(({ text, lines: own }) => [text, extname(own.at(0)?.file ?? "")]),
  );
  const known = cache.read();
  if (known !== undefined && known.dataDigest === digest([...data.contents(known.requests)])) {
    // The same text may now be in other files, or on other lines.
    known.lines.forEach((line, index) => Object.assign(line, lines[index]));
    return known;
  }

  const { rtlil, ...elaborated } = await elaborate({ sources, top: root }, data);
  const modules = parseRtlil(rtlil);
  const types = new Map(entry(modules, `\\${root}`).cells.map(({ name, type }) => [name, type]));
  const tops = Array.from({ length: topCount }, (_, index) => entry(modules, entry(types, `\\top${index}`)));
  const places = new Map<string, { at?: SourceLine }>();
  const notes: Note[] = [...elaborated.notes];
  const design = translateDesign(modules, tops, findings.modules, {
    notes,
    alwaysLines: findings.alwaysLines,
    implicit: new Set(notes.flatMap(({ text }) => /^Identifier `(.*)' is implicitly/.exec(text)?.[1] ?? [])),
    lineOf: ({ attributes }) => {
      const place = attributes.get("src") ?? "";
      return cached(places, place, () => ({ at: lineIn(sources, place) })).at;
    },
  });
  const result = {
    ...elaborated,
    tops: design.tops,
    modules: intern(design.modules),
    notes,
    lines,
    used: [...modules.values()].map(hdlName),
  };
  cache.write(result);
  return result;
}

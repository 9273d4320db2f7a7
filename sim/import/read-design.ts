// From HDL files to code: preprocess and screen, or GHDL; Yosys's front end; the translation.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../netlist/errors.ts";
import type { ModuleCode } from "./code/code.ts";
import { summarize } from "./messages.ts";
import { DataFiles } from "./source/data-files.ts";
import { Preprocessor } from "./source/preprocess.ts";
import { screen, type Findings } from "./source/screen.ts";
import { joinTokens, tokenize, type Token } from "./source/tokens.ts";
import { VhdlLibrary, type ParameterValue } from "./tools/ghdl.ts";
import type { YosysSource } from "./tools/yosys.ts";
import { root, translateSources } from "./translate-sources.ts";

export interface Sources {
  /** `.vhd` and `.vhdl` are VHDL, `.sv` is SystemVerilog, and all others are Verilog. */
  readonly files: readonly (string | URL)[];
  /** Verilog macros. `true` defines one as 1, and `false` leaves it undefined. */
  readonly defines?: Readonly<Record<string, ParameterValue>>;
  /** Where else to look for includes and `$readmemh` files. */
  readonly includeDirs?: readonly (string | URL)[];
  /** The default is `node_modules/.cache/deltawire`. */
  readonly cacheDir?: string;
}

export interface Top {
  /** The name of a module or an entity. */
  readonly top: string;
  /** Its parameters or generics. */
  readonly parameters?: Readonly<Record<string, ParameterValue>>;
}

export interface ImportedDesign {
  readonly modules: readonly ModuleCode[];
  /** The name under which each top is exported. */
  readonly tops: readonly string[];
  readonly notes: readonly string[];
}

const isVhdl = (file: string): boolean => /\.vhdl?$/i.test(file);
const pathOf = (path: string | URL): string => (typeof path === "string" ? resolve(path) : fileURLToPath(path));

function escaped(name: string): string {
  if (/^[!-~]+$/.test(name)) return `\\${name} `;
  throw new InputError(`${JSON.stringify(name)} is no name in Verilog or VHDL.`);
}

function literal(name: string, value: ParameterValue): string {
  if (typeof value === "string")
    return `"${Buffer.from(value)
      .toString("latin1")
      .replaceAll(/[^ !#-[\]-~]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`)}"`;
  if (typeof value === "number" && !Number.isSafeInteger(value)) {
    if (Number.isFinite(value) && !Number.isInteger(value)) return String(value);
    throw new InputError(`the parameter ${name} is ${value}, which is not exact. Write a bigint.`);
  }
  const number = BigInt(value);
  if (number === BigInt.asIntN(32, number)) return String(number);
  return number < 0n ? `-${number.toString(2).length}'sd${-number}` : `${number.toString(2).length}'d${number}`;
}

/** Several tops cost one start of Yosys. */
export async function readDesign(given: Sources, tops: readonly Top[]): Promise<ImportedDesign> {
  const files = [...new Set(given.files.map(pathOf))];
  if (files.length === 0) throw new InputError("There are no files to import.");
  const includeDirs = (given.includeDirs ?? []).map(pathOf);
  const findings: Findings = { notes: [], modules: new Map(), alwaysLines: new Set() };
  const { notes } = findings;
  const sources: YosysSource[] = [];
  const words = new Set<string>();
  const add = (tokens: readonly Token[], systemVerilog: boolean): number =>
    sources.push({ ...joinTokens(screen(tokens, findings)), systemVerilog });

  const preprocessor = new Preprocessor(given.defines ?? {}, includeDirs, notes);
  const vhdl = new VhdlLibrary(files.filter(isVhdl), notes, given.cacheDir);
  for (const file of files.filter((each) => !isVhdl(each))) {
    const tokens = preprocessor.run(file);
    if (vhdl.entities.size > 0)
      tokens.forEach(({ text }, index) => /^[\w#\\]/.test(tokens.at(index + 1)?.text ?? "") && words.add(text));
    add(tokens, /\.svh?$/i.test(file));
  }
  const addEntity = (entity: string, generics: Top["parameters"] = {}): void => {
    for (const [name, lines] of vhdl.synthesize(entity, generics))
      if (!findings.modules.has(name))
        add(
          tokenize(lines.map(({ text }) => text).join("\n"), (line) => lines[line - 1].at),
          false,
        );
  };

  const instances = tops.map(({ top, parameters = {} }, index) => {
    const entity = findings.modules.has(top) ? undefined : vhdl.entities.get(top.toLowerCase())?.name;
    if (entity !== undefined) addEntity(entity, parameters);
    const name =
      entity === undefined
        ? top
        : [...findings.modules.keys()].find((each) => each.toLowerCase() === entity.toLowerCase());
    if (name === undefined || !findings.modules.has(name)) {
      const known = [...findings.modules.keys(), ...[...vhdl.entities.values()].map((each) => each.name)];
      throw new InputError(
        `${given.files.join(", ")}: there is no module ${JSON.stringify(top)}. The files have: ${known.join(", ") || "none"}.`,
      );
    }
    const problem = findings.modules.get(name);
    if (problem !== undefined) throw problem;
    const overrides =
      entity === undefined
        ? Object.entries(parameters).map(([key, value]) => `.${escaped(key)}(${literal(key, value)})`)
        : [];
    return `${escaped(name)} ${overrides.length > 0 ? `#(${overrides.join(", ")})` : ""} top${index}();`;
  });
  for (const { name } of vhdl.entities.values()) if (words.has(name) && !findings.modules.has(name)) addEntity(name);
  sources.push({ text: `module ${root};\n${instances.join("\n")}\nendmodule\n`, lines: [], systemVerilog: true });

  const result = await translateSources(
    sources,
    tops.length,
    findings,
    new DataFiles(sources, includeDirs),
    given.cacheDir,
  );
  const used = new Set(result.used);
  return {
    modules: result.modules,
    tops: result.tops,
    notes: summarize([...notes.filter(({ module }) => module === undefined || used.has(module)), ...result.notes]),
  };
}

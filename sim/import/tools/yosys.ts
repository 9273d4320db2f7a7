import { InputError } from "../../netlist/errors.ts";
import type { SourceLine } from "../../netlist/location.ts";
import { refusal, type Note } from "../messages.ts";
import type { DataFiles, DataRequest } from "../source/data-files.ts";
import type { MappedText } from "../source/tokens.ts";
import { digest } from "./cache.ts";

const yosysPackage = "@yowasp/yosys@0.55.944";

export interface YosysSource extends MappedText {
  readonly systemVerilog: boolean;
}

export interface YosysJob {
  readonly sources: readonly YosysSource[];
  /** One of our own names, never the user's text. */
  readonly top: string;
}

interface Tree {
  [name: string]: Tree | string;
}

const pathOf = (source: number): string => `source${source}/hdl.v`;
const placePattern = /source(\d+)\/hdl\.v:(\d+)(?:\.\d+-\d+\.\d+)?/;

/** The first place that some text of Yosys's names, as a line of the user's files. */
export function lineIn(sources: readonly MappedText[], text: string): SourceLine | undefined {
  const found = placePattern.exec(text);
  if (found === null || found[2] === "0") return undefined;
  const lines = sources.at(Number(found[1]))?.lines;
  return lines?.at(Math.min(Number(found[2]), lines.length) - 1);
}

const tidy = (message: string): string =>
  message
    .replace(/^.*?(ERROR|Warning): /, "")
    .replaceAll(new RegExp(`\\s*(?:at |See )?\\(?${placePattern.source}\\)?`, "g"), "")
    .replaceAll(/\$paramod[^\s\\]*\\|\$abstract\\|(?<=[`\s])\\/g, "")
    .replace(/[.!]*$/, ".");

export interface Elaborated {
  readonly rtlil: string;
  readonly notes: readonly Note[];
  /** The memory files that it was given, and a digest of them. */
  readonly requests: readonly DataRequest[];
  readonly dataDigest: string;
}

function scriptFor({ sources, top }: YosysJob, allSystemVerilog: boolean): string {
  const reads = sources.map(
    ({ systemVerilog }, index) =>
      `read_verilog -nopp -defer -noblackbox ${systemVerilog || allSystemVerilog ? "-sv " : ""}${pathOf(index)}`,
  );
  return [...reads, `hierarchy -top ${top}`, "write_rtlil"].join("; ");
}

/** Elaborates the sources into RTLIL. No pass runs after `hierarchy`, so none can change the circuit. */
export async function elaborate(job: YosysJob, data: DataFiles): Promise<Elaborated> {
  // Without its own preprocessor, Yosys counts lines from the start of a file only after this directive.
  const texts = job.sources.map(
    ({ text }, index) => [pathOf(index), `\`file_push "${pathOf(index)}"\n${text}\`file_pop\n`] as const,
  );
  const requests = data.likely();
  let asVerilog: string | undefined;
  for (;;) {
    const contents = [...data.contents(requests)];
    const { rtlil, log } = await run(scriptFor(job, asVerilog !== undefined), [...contents, ...texts]);
    if (rtlil !== undefined) return { rtlil, notes: notesOf(log, job.sources), requests, dataDigest: digest(contents) };
    const message = log.split("\n").find((line) => line.includes("ERROR: ")) ?? "ERROR: it stopped";
    // Many a .v file holds SystemVerilog. If it fails as that too, the attempt that got further tells why.
    const mayBeSystemVerilog = /syntax error|SystemVerilog|task name `\\?(assert|assume|cover)'/.test(message);
    if (asVerilog === undefined && mayBeSystemVerilog && job.sources.some(({ systemVerilog }) => !systemVerilog))
      asVerilog = message;
    else
      requests.push(
        missingData(
          mayBeSystemVerilog && progress(asVerilog) > progress(message) ? (asVerilog ?? message) : message,
          job.sources,
          data,
          requests,
        ),
      );
  }
}

function progress(message = ""): number {
  const [, source, line] = placePattern.exec(message) ?? [0, 0, 0];
  return Number(source) * 2 ** 32 + Number(line);
}

/** The file that a failed run lacked. Any other failure is thrown. */
function missingData(
  message: string,
  sources: readonly MappedText[],
  data: DataFiles,
  had: readonly DataRequest[],
): DataRequest {
  const at = lineIn(sources, message);
  const missing = /source(\d+)\/.*Can not open file `(.*)` for \\?(\$readmem.)/.exec(message);
  const parameter = /Can't find object for defparam `(.*)`/.exec(message)?.[1];
  if (parameter !== undefined && at === undefined) throw refusal(at, `The top has no parameter ${parameter}.`);
  if (missing === null) {
    const hint = message.includes("syntax error")
      ? "\nYosys reads synthesizable Verilog-2005, and only a part of SystemVerilog."
      : "";
    throw refusal(at, `Yosys cannot read this: ${tidy(message)}${hint}`);
  }
  const request = [Number(missing[1]), missing[2]] as const;
  if (data.read(request) !== undefined && !had.some((other) => String(other) === String(request))) return request;
  throw refusal(
    at,
    `cannot find the file "${missing[2]}" for ${missing[3]}.\nPut it beside the source, or add its folder to includeDirs, or with -I.`,
  );
}

const withoutEffect = /limited support for tri-state|Replacing memory|is assigned in a (block|continuous assignment)/;

function notesOf(log: string, sources: readonly MappedText[]): Note[] {
  return log
    .split("\n")
    .filter((line) => line.includes("Warning: ") && !withoutEffect.test(line))
    .map((line) => ({ at: lineIn(sources, line), text: tidy(line) }));
}

async function run(
  script: string,
  files: readonly (readonly [string, string])[],
): Promise<{ rtlil?: string; log: string }> {
  const yosys = await import("@yowasp/yosys").catch((cause: unknown) => {
    throw new InputError(
      `Importing Verilog or VHDL needs Yosys. Install it with:\n  npm install --save-dev --save-exact ${yosysPackage}`,
      { cause },
    );
  });
  const root: Tree = {};
  for (const [path, text] of files) {
    const parts = path.split("/");
    const folder = parts.slice(0, -1).reduce((tree, name) => {
      const inner = Object.hasOwn(tree, name) ? tree[name] : "";
      return typeof inner === "string" ? (tree[name] = {}) : inner;
    }, root);
    folder[parts[parts.length - 1]] = text;
  }
  // The design comes on stdout, since the time to write a file here grows with the square of its size.
  const [design, log]: Buffer[][] = [[], []];
  const into =
    (chunks: Buffer[]) =>
    (bytes: Uint8Array | null): void =>
      void chunks.push(Buffer.from(bytes ?? []));
  try {
    await yosys.runYosys(["-q", "-p", script], root, { stdout: into(design), stderr: into(log), decodeASCII: false });
    return { rtlil: Buffer.concat(design).toString(), log: Buffer.concat(log).toString() };
  } catch (error) {
    const cause = `it gave up on the design, which may nest too deeply or contain itself (${String(error)})`;
    return { log: `${Buffer.concat(log).toString()}\nERROR: ${cause}` };
  }
}

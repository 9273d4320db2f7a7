import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readText } from "../../files/read.ts";
import { InputError } from "../../netlist/errors.ts";
import type { SourceLine } from "../../netlist/location.ts";
import { placeOf, refusal, type Note } from "../messages.ts";
import { Cache } from "./cache.ts";
import { repairVerilog, type GhdlOutput, type VerilogLine } from "./ghdl-repair.ts";

export type ParameterValue = number | bigint | string | boolean;

const placePattern = /[^\s*]*source(\d+)\.vhd:(\d+):\d+:?/;

/** The VHDL files of a design. */
export class VhdlLibrary {
  /** Each entity by its name in lower case. */
  readonly entities = new Map<string, { readonly name: string; readonly at: SourceLine }>();
  readonly #texts: string[];

  constructor(
    private readonly files: readonly string[],
    private readonly notes: Note[],
    private readonly cacheDir: string | undefined,
  ) {
    this.#texts = files.map(readText);
    this.#texts.forEach((text, index) => {
      const code = text.replaceAll(/--.*/g, "");
      const lineAt = (offset: number): SourceLine => ({
        file: files[index],
        line: code.slice(0, offset).split("\n").length,
      });
      for (const found of code.matchAll(/\bentity\s+(\w+)\s+is\b/gi))
        this.entities.set(found[1].toLowerCase(), { name: found[1], at: lineAt(found.index) });
      const delay = /\bafter\s+\S/i.exec(code.replaceAll(/".*?"/g, (string) => " ".repeat(string.length)));
      if (delay !== null) notes.push({ at: lineAt(delay.index), text: "delays are ignored." });
      const off = /--\s*(synopsys|synthesis|pragma)\s+(translate|synthesis)[_ ]off/i.exec(text);
      if (off !== null)
        notes.push({
          at: { file: files[index], line: text.slice(0, off.index).split("\n").length },
          text: "code under translate_off is ignored.",
        });
    });
  }

  /** The entity and all below it as Verilog modules, by name. */
  synthesize(entity: string, generics: Readonly<Record<string, ParameterValue>>): Map<string, VerilogLine[]> {
    const flags = Object.entries(generics).map(([name, value]) => `-g${name}=${String(value)}`);
    const cache = new Cache<GhdlOutput>(this.cacheDir, ["ghdl", entity, flags, this.#texts]);
    // A function may fill a memory from a file whose name it computes, so no key can be sure to cover that.
    const opensFiles = this.#texts.some((text) => /\bfile\s+\w+\s*:/i.test(text.replaceAll(/--.*/g, "")));
    const known = opensFiles ? undefined : cache.read();
    const output = known ?? this.#run(entity, flags);
    if (known === undefined && !opensFiles) cache.write(output);
    for (const line of output.log.split("\n")) {
      const warning = /warning: (?!\(in default)(.*?)( \[-W.*\])?$/.exec(line);
      if (warning !== null) this.notes.push({ at: this.#lineIn(line), text: `${warning[1]}.` });
    }
    const start = this.entities.get(entity.toLowerCase())?.at ?? { file: this.files[0], line: 1 };
    return repairVerilog(output, start, (text) => this.#lineIn(text));
  }

  #lineIn(text: string): SourceLine | undefined {
    const found = placePattern.exec(text);
    return found === null ? undefined : { file: this.files[Number(found[1])], line: Number(found[2]) };
  }

  #run(entity: string, flags: readonly string[]): GhdlOutput {
    const folder = mkdtempSync(join(tmpdir(), "deltawire-"));
    try {
      const copies = this.#texts.map((text, index) => {
        const path = join(folder, `source${index}.vhd`);
        writeFileSync(path, text.replaceAll(/[^\t\n -~\xa0-\xff]/g, " "), "latin1");
        return path;
      });
      const ghdl = (standard: string, form: string): { ok: boolean; text: string; log: string } => {
        const options = [
          `--std=${standard}`,
          "-fsynopsys",
          "-frelaxed",
          "-fno-caret-diagnostics",
          `--workdir=${folder}`,
          `--out=${form}`,
        ];
        const { error, status, stdout, stderr } = spawnSync(
          "ghdl",
          ["--synth", ...options, ...flags, ...copies, "-e", entity],
          { encoding: "latin1", maxBuffer: 2 ** 29 },
        );
        if (error === undefined) return { ok: status === 0, text: stdout, log: stderr.replaceAll(folder, "") };
        const hint = "Install it with `sudo apt install ghdl` or `brew install ghdl`, and put it on the PATH.";
        throw new InputError(`Importing VHDL needs GHDL, which cannot be started (${error.message}).\n${hint}`);
      };
      const failures = [];
      for (const standard of ["08", "93c"]) {
        const { ok, text, log } = ghdl(standard, "verilog");
        if (ok) return { verilog: text, vhdl: ghdl(standard, "raw-vhdl").text, log };
        failures.push(log);
      }
      throw this.#failure(failures[0], entity);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  #failure(log: string, entity: string): InputError {
    const [first = "it failed", ...more] = log
      .split("\n")
      .filter((line) => line.trim() !== "" && !/(warning|note):/.test(line));
    const place = (text: string): string => {
      const at = this.#lineIn(text);
      return at === undefined ? text : text.replace(placePattern, () => `${placeOf(at)}:`);
    };
    const at = this.#lineIn(first) ?? this.entities.get(entity.toLowerCase())?.at;
    return refusal(
      at,
      [`GHDL cannot synthesize this: ${first.replace(placePattern, "").trim()}`, ...more.slice(0, 5).map(place)].join(
        "\n",
      ),
    );
  }
}

import { InvalidArgumentError, type Command } from "commander";
import { statSync } from "node:fs";
import { replaceFile } from "../../sim/files/write.ts";
import { hdlToTypeScript } from "../../sim/import/import-hdl.ts";
import { InputError } from "../../sim/netlist/errors.ts";
import type { Host } from "../host.ts";

interface Flags {
  readonly top: string;
  readonly output?: string;
  readonly parameter?: string[];
  readonly define?: string[];
  readonly include?: string[];
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function assignment(value: string, earlier?: string[]): string[] {
  if (!/^[^=]+=/.test(value)) throw new InvalidArgumentError("Write NAME=VALUE.");
  return collect(value, earlier);
}

function split(text: string): [string, string] {
  const [name, ...rest] = text.split("=");
  return [name, rest.length === 0 ? "1" : rest.join("=")];
}

/** A number as JavaScript or Verilog writes it, a truth value, or else text. Quotes make it text. */
function parameterValue(text: string): bigint | number | boolean | string {
  const digits = text
    .replaceAll("_", "")
    .toLowerCase()
    .replace(/^\d*'([bodh])/, (_, base: string) => ({ b: "0b", o: "0o", h: "0x" })[base] ?? "");
  if (/^\d/.test(text) || /^['-]/.test(text)) {
    if (/^(-?\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/.test(digits)) return BigInt(digits);
    if (/^-?\d+\.\d+(e[-+]?\d+)?$/.test(digits)) return Number(digits);
    if (/^-?\d*'/.test(text))
      throw new InputError(`Cannot read the parameter value ${text}. Write a number such as 255, 0xff or 8'hff.`);
  }
  return text === "true" || text === "false" ? text === "true" : text.replace(/^"(.*)"$/, "$1");
}

export function register(program: Command, { stdout, stderr }: Host): void {
  program
    .command("import")
    .description("turn Verilog or VHDL into TypeScript")
    .argument("<files...>", "Verilog, SystemVerilog or VHDL")
    .requiredOption("--top <name>", "the top module or entity")
    .option("-o, --output <file>", "the TypeScript file to write (default: stdout)")
    .option("-P, --parameter <name=value>", "a parameter or generic of the top", assignment)
    .option("-D, --define <name[=value]>", "a Verilog macro", collect)
    .option("-I, --include <folder>", "a folder with includes and memory files", collect)
    .action(async (files: string[], { top, output, parameter = [], define = [], include }: Flags) => {
      if (
        output !== undefined &&
        /\.(s?vh?|vhdl?)$/i.test(output) &&
        statSync(output, { throwIfNoEntry: false }) !== undefined
      )
        throw new InputError(`${output}: the output is TypeScript, and would replace this HDL file.`);

      const parameters = Object.fromEntries(parameter.map(split).map(([name, value]) => [name, parameterValue(value)]));
      const text = await hdlToTypeScript({
        files,
        top,
        parameters,
        defines: Object.fromEntries(define.map(split)),
        includeDirs: include,
        onNote: (note) => stderr.write(`${note}\n`),
      });
      if (output === undefined) stdout.write(text);
      else replaceFile(output, text);
    });
}

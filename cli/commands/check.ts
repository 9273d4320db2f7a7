import type { Command } from "commander";
import { checkCrossings, InputError } from "../../sim/index.ts";
import { designHelp, loadDesign } from "../design.ts";
import { Exit } from "../exit.ts";
import type { Host } from "../host.ts";

interface Options {
  readonly sameDomain?: readonly string[];
  readonly input?: readonly string[];
  readonly declarations?: boolean;
}

const collect = (value: string, before: readonly string[] = []): string[] => [...before, value];
const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;

function clockGroup(text: string): string[] {
  const names = text.split(",").map((name) => name.trim());
  if (names.length < 2)
    throw new InputError(`--same-domain needs two or more clocks, as in clk,clk2x, but got "${text}".`);
  return names;
}

function inputDomain(text: string): [string, string] {
  const [, port, clock] = /^([^=]+)=([^=]+)$/.exec(text) ?? [];
  if (port === undefined) throw new InputError(`--input needs PORT=CLOCK or PORT=async, but got "${text}".`);
  return [port.trim(), clock.trim()];
}

export function register(program: Command, host: Host): void {
  const print = (text: string): void => void host.stdout.write(`${text}\n`);
  program
    .command("check")
    .description("run the netlist checks and the clock-crossing check")
    .argument("<design>", designHelp)
    .option("--same-domain <clocks>", "clock inputs with a fixed phase, as in clk,clk2x (repeatable)", collect)
    .option("--input <port=clock>", "the clock that drives an input, or async (repeatable)", collect)
    .option("--declarations", "list every crossing() with its reason")
    .action(async (design: string, options: Options) => {
      const sameDomain = options.sameDomain?.map(clockGroup);
      const inputs = options.input === undefined ? undefined : Object.fromEntries(options.input.map(inputDomain));
      const module = await loadDesign(design);
      const { findings, domains, declarations } = checkCrossings(module, { sameDomain, inputs });
      if (options.declarations)
        for (const { at, path, kind, reason } of declarations) print(`${at}: ${path} is ${kind}: ${reason}`);
      for (const { message } of findings) print(`${message}\n`);
      const verdict = findings.length === 0 ? "clean" : count(findings.length, "unsafe crossing");
      const clocks = count(domains.length, "clock domain") + (domains.length === 0 ? "" : ` (${domains.join(", ")})`);
      print(`${module.name}: ${verdict}; ${clocks}, ${count(declarations.length, "declared crossing")}.`);
      if (findings.length > 0) throw new Exit(1);
    });
}

import { Option, type Command } from "commander";
import type { EngineName, SimulateOptions } from "../sim/index.ts";
import type { Host } from "./host.ts";

/** The flags that `run` and `demo` share. */
export interface SimulationFlags {
  readonly vcd?: string;
  readonly engine: EngineName;
}

export const addSimulationFlags = (command: Command): Command =>
  command
    .option("--vcd <file>", "write a waveform, with a .gtkw file beside it")
    .addOption(
      new Option("--engine <name>", "the reference engine is slow, and shows X")
        .choices(["compiled", "reference"])
        .default("compiled"),
    );

export const simulateOptions = ({ vcd, engine }: SimulationFlags): SimulateOptions => ({ vcd, engine });

const shellWord = (word: string): string =>
  /^[\w./][\w./-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

export function tellWaveform(host: Host, { vcd }: SimulationFlags): void {
  if (vcd !== undefined) host.stderr.write(`To see the waveform: gtkwave ${shellWord(vcd)}\n`);
}

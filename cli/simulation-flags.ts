import { Option, type Command } from "commander";
import { existsSync } from "node:fs";
import { InputError, type EngineName, type SimulateOptions } from "../sim/index.ts";
import { gtkwPathFor } from "../sim/waves/save-file.ts";
import type { Core } from "../tb/core.ts";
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

const shellWord = (word: string): string =>
  /^[\w./][\w./-]*$/.test(word) ? word : `'${word.replace(/^-/, "./-").replaceAll("'", "'\\''")}'`;

/** Runs a job with the options that the flags ask for, then says how to see the waveform, above all after a failure. */
export async function withSimulateOptions(
  host: Host,
  { waves }: Core,
  { vcd, engine }: SimulationFlags,
  job: (options: SimulateOptions) => Promise<void>,
): Promise<void> {
  if (vcd === undefined) return job({ engine });
  let isBadInput = false;
  try {
    await job({ engine, vcd: { ...waves, path: vcd } });
  } catch (error) {
    isBadInput = error instanceof InputError;
    throw error;
  } finally {
    const gtkw = gtkwPathFor(vcd);
    if (!isBadInput && existsSync(gtkw)) host.stderr.write(`To see the waveform: gtkwave ${shellWord(gtkw)}\n`);
  }
}

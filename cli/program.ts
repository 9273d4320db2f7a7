import { Command, CommanderError } from "commander";
import { register as asm } from "./commands/asm.ts";
import { register as check } from "./commands/check.ts";
import { register as coverage } from "./commands/coverage.ts";
import { register as demo } from "./commands/demo.ts";
import { register as importHdl } from "./commands/import.ts";
import { register as init } from "./commands/init.ts";
import { register as list } from "./commands/list.ts";
import { register as run } from "./commands/run.ts";
import { register as verilog } from "./commands/verilog.ts";
import { exitCodeFor } from "./exit.ts";
import type { Host } from "./host.ts";
import { manifest } from "./init/own-package.ts";

/** In the order of the help. */
const commands = [list, run, demo, asm, verilog, importHdl, check, coverage, init];

/** Runs the command with the arguments after `deltawire`, and returns its exit code. */
export async function runCommand(args: readonly string[], host: Host): Promise<number> {
  const program = new Command("deltawire")
    .description("Simulates, checks, imports and exports hardware.")
    .version(manifest.version)
    .addHelpText("after", "\nExit status: 0 on success, 1 on a failed check, 2 on bad input or usage.")
    .configureOutput({ writeOut: (text) => host.stdout.write(text), writeErr: (text) => host.stderr.write(text) })
    .exitOverride();
  for (const register of commands) register(program, host);
  try {
    await program.parseAsync(args, { from: "user" });
    return 0;
  } catch (error) {
    // Commander has printed its own message.
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    return exitCodeFor(error, (text) => host.stderr.write(`${text}\n`));
  }
}

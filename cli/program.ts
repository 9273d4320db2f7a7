import { Command, CommanderError } from "commander";
import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { exitCodeFor } from "./exit.ts";
import type { Host } from "./host.ts";

/** The order of the help. Each file of `commands/` exports `register`. */
const order = ["list", "run", "demo", "asm", "verilog", "import", "check", "init"];
const rank = (file: string): number => order.indexOf(file.slice(0, -3));

/** Runs the command with the arguments after `deltawire`, and returns its exit code. */
export async function runCommand(args: readonly string[], host: Host): Promise<number> {
  const { version }: { version: string } = createRequire(import.meta.url)("deltawire/package.json");
  const program = new Command("deltawire")
    .description("Simulates, checks, imports and exports hardware.")
    .version(version)
    .addHelpText("after", "\nExit status: 0 on success, 1 on a failed check, 2 on bad input or usage.")
    .configureOutput({ writeOut: (text) => host.stdout.write(text), writeErr: (text) => host.stderr.write(text) })
    .exitOverride();
  const files = readdirSync(new URL("commands", import.meta.url)).filter((name) => /^[a-z-]+\.[jt]s$/.test(name));
  for (const file of files.sort((a, b) => rank(a) - rank(b))) {
    const url = new URL(`commands/${file}`, import.meta.url);
    const { register }: { register: (program: Command, host: Host) => void } = await import(url.href);
    register(program, host);
  }
  try {
    await program.parseAsync(args, { from: "user" });
    return 0;
  } catch (error) {
    // Commander has printed its own message.
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    return exitCodeFor(error, (text) => host.stderr.write(`${text}\n`));
  }
}

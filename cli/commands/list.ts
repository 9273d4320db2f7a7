import type { Command } from "commander";
import { coreNames, loadCore } from "../../tb/cores.ts";

export function register(program: Command): void {
  program
    .command("list")
    .description("list the cores")
    .action(async () => {
      for (const name of coreNames) console.log(`${name.padEnd(12)}${(await loadCore(name)).summary}`);
    });
}

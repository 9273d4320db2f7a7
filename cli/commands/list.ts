import type { Command } from "commander";
import type { Host } from "../host.ts";

export function register(program: Command, host: Host): void {
  program
    .command("list")
    .description("list the cores")
    .action(async () => {
      for (const name of host.coreNames)
        host.stdout.write(`${name.padEnd(12)}${(await host.loadCore(name)).summary}\n`);
    });
}

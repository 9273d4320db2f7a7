#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { readdirSync } from "node:fs";
import { exitCodeFor } from "./exit.ts";

const program = new Command("deltawire").description("Simulates, checks, imports and exports hardware.").exitOverride();
for (const file of readdirSync(new URL("commands", import.meta.url)).filter((name) => /^[a-z-]+\.[jt]s$/.test(name))) {
  const { register }: { register: (program: Command) => void } = await import(`./commands/${file}`);
  register(program);
}

try {
  await program.parseAsync();
} catch (error) {
  // Commander has printed its own message.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else process.exitCode = exitCodeFor(error);
}

#!/usr/bin/env node
import { fileError } from "../sim/files/read.ts";
import { processHost } from "./host.ts";
import { runCommand } from "./program.ts";

// A reader that has seen enough, such as `head`, is no error.
process.stderr.on("error", () => {});
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE" || process.exitCode === 2) return;
  console.error(fileError("standard output", "write", error).message);
  process.exitCode = 2;
});

const code = await runCommand(process.argv.slice(2), processHost);
if (code !== 0) process.exitCode = code;

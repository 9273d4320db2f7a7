import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { rawSuffix } from "../../sim/coverage/raw-format.ts";
import { fileError } from "../../sim/files/read.ts";
import { InputError } from "../../sim/index.ts";

/** The command that runs the project's own vitest once. */
export function vitestCommand(args: readonly string[]): string[] {
  try {
    const manifest = createRequire(resolve("package.json")).resolve("vitest/package.json");
    return [process.execPath, join(dirname(manifest), "vitest.mjs"), "run", ...args];
  } catch {
    throw new InputError("vitest is not installed here. Install it, or name a command: deltawire coverage -- COMMAND");
  }
}

/** Runs a command with coverage on, in place of the folder's last recording. Returns whether it succeeded. */
export function record([program, ...args]: readonly string[], folder: string, toggles: boolean): boolean {
  try {
    mkdirSync(folder, { recursive: true });
    for (const name of readdirSync(folder)) if (name.endsWith(rawSuffix)) rmSync(join(folder, name));
  } catch (error) {
    throw fileError(folder, "write", error);
  }
  const env = { ...process.env, DELTAWIRE_COVERAGE: resolve(folder), DELTAWIRE_COVERAGE_TOGGLES: toggles ? "1" : "0" };
  // The report is the result, so the command's output goes with the progress.
  const { status, error } = spawnSync(program, args, { env, stdio: ["inherit", 2, 2] });
  if (error !== undefined) throw new InputError(`${program}: cannot run: ${error.message}.`);
  if (status !== 0) console.error("The tests failed, so the report may lack what they would have covered.");
  return status === 0;
}

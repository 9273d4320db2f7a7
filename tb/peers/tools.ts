import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../sim/index.ts";

const packages = { iverilog: "iverilog", vvp: "iverilog", verilator: "verilator", yosys: "yosys" };

/** Runs a tool with no shell, and resolves to its stdout. A failure rejects with what it printed. */
export type RunTool = (tool: keyof typeof packages, ...args: string[]) => Promise<string>;

/** Calls `use` with a way to run tools in a temporary folder that holds the files. */
export async function withFiles<T>(
  files: Readonly<Record<string, string>>,
  use: (run: RunTool) => Promise<T>,
): Promise<T> {
  const cwd = await mkdtemp(join(tmpdir(), "deltawire-"));
  const run: RunTool = (tool, ...args) =>
    new Promise((resolve, reject) => {
      execFile(tool, args, { cwd, maxBuffer: 2 ** 29 - 64 }, (error, stdout, stderr) => {
        if (error === null) resolve(stdout);
        else if (error.code === "ENOENT")
          reject(new InputError(`${tool} is not installed. On Debian or Ubuntu: sudo apt install ${packages[tool]}`));
        else reject(new Error(`${tool} failed:\n${stderr.slice(0, 4000) || error.message}\n${stdout.slice(-2000)}`));
      });
    });
  try {
    for (const [name, text] of Object.entries(files)) await writeFile(join(cwd, name), text);
    return await use(run);
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}

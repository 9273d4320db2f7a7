import { Command } from "commander";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execFileSync } from "node:child_process";
import { afterAll, expect, test } from "vitest";
import { register } from "./verilog.ts";

const folder = mkdtempSync(join(tmpdir(), "verilog-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("it writes a user's module to a file, in a new folder", () => {
  const source = join(folder, "design.mts");
  const library = JSON.stringify(new URL("../../sim/index.ts", import.meta.url).href);
  writeFileSync(
    source,
    `import { defineModule, input, output } from ${library};
export const top = defineModule("inverter", { a: input(2), y: output(2) }, (io) => io.y.assign(io.a.not()));`,
  );
  const output = join(folder, "out", "top.v");
  execFileSync(process.execPath, ["--import", "tsx", "cli/main.ts", "verilog", `${source}#top`, "-o", output]);
  expect(readFileSync(output, "utf8")).toMatch(/assign y = ~a; {2}\/\/ at \S*design\.mts:2\n/);
});

test("a design that cannot be loaded leaves the old file alone", async () => {
  const output = join(folder, "old.v");
  writeFileSync(output, "old");
  const program = new Command();
  register(program);
  await expect(program.parseAsync(["verilog", "nothing", "-o", output], { from: "user" })).rejects.toMatchObject({
    name: "InputError",
  });
  expect(readFileSync(output, "utf8")).toBe("old");
});

test("it does not write over the design's own file", async () => {
  const source = join(folder, "mine.ts");
  writeFileSync(source, "mine");
  const program = new Command();
  register(program);
  await expect(program.parseAsync(["verilog", `${source}#top`, "-o", source], { from: "user" })).rejects.toThrow(
    "this command uses that file for something else",
  );
  expect(readFileSync(source, "utf8")).toBe("mine");
});

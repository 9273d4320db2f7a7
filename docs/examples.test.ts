// Runs and type-checks the examples of the manual.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { scratch } from "../sim/import/fixtures/compare.ts";
import { examplesOf, pages } from "./fixtures/examples.ts";

const [root, folder] = [resolve(), scratch()];
const examples = pages.flatMap(examplesOf).map((each) => ({ ...each, file: join(folder, each.page, each.name) }));

symlinkSync(resolve("node_modules"), join(folder, "node_modules"), "junction");
writeFileSync(join(folder, "package.json"), JSON.stringify({ type: "module" }));
for (const { file, code } of examples) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, code);
}

describe("an example runs", () => {
  // Some write waveforms into the working folder.
  beforeAll(() => process.chdir(folder));
  afterAll(() => process.chdir(root));

  for (const { page, line, code, file } of examples) {
    if (/^(test|describe)\b/m.test(code)) describe(`${page}:${line}`, () => import(file));
    else
      test(`${page}:${line}`, async () => {
        // A module's body runs only when something needs it, so build those that the example exports.
        for (const value of Object.values(await import(file))) value?.netlist?.();
      });
  }
});

test("the examples and the template of a new project type-check", () => {
  const files = [...examples.map(({ file }) => file), resolve("cli/template/counter.test.ts")];
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ extends: resolve("tsconfig.json"), include: [], files }),
  );
  const tsc = resolve("node_modules/typescript/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [tsc], { cwd: folder, encoding: "utf8" });
  expect([stdout, status]).toEqual(["", 0]);
});

test("the tutorial shows the files that init writes", () => {
  const shown = Object.fromEntries(examplesOf("docs/tutorial.md").map(({ name, code }) => [name, code]));
  for (const name of ["counter.ts", "counter.test.ts"])
    expect(shown[name]).toBe(`// ${name}\n${readFileSync(`cli/template/${name}`, "utf8")}`);
});

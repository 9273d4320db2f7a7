import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";

const run = (tool, ...args) =>
  spawnSync(process.execPath, [resolve("node_modules", tool, "bin", tool === "typescript" ? "tsc" : tool), ...args], {
    encoding: "utf8",
  });

test("a mismatch of literal widths is a type error, and generic modules need no casts", () => {
  const { status, stdout } = run("typescript", "-p", "sim/dsl/fixtures");
  expect([status, stdout]).toEqual([0, ""]);
});

test("the project's lint rules flag JavaScript's if on hardware", () => {
  const folder = mkdtempSync(join(tmpdir(), "deltawire-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { rules } = JSON.parse(readFileSync(".oxlintrc.json", "utf8"));
  writeFileSync(join(folder, "rules.json"), JSON.stringify({ rules }));
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ extends: resolve("tsconfig.json"), compilerOptions: { types: [] }, include: ["*.ts"] }),
  );
  writeFileSync(join(folder, "slip.ts"), 'import { lit } from "deltawire";\nif (lit(1, 0)) lit(1, 1);\n');
  const { status, stdout } = run(
    "oxlint",
    "--type-aware",
    "-f",
    "unix",
    "-c",
    join(folder, "rules.json"),
    join(folder, "slip.ts"),
  );
  expect(stdout).toMatch(/slip\.ts:2:5:.*strict-boolean-expressions/);
  expect(status).toBe(1);
});

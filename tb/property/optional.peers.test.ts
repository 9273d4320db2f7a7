import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { temporaryFolder } from "../../sim/waves/fixtures/read-back.ts";

test("deltawire/tb loads without fast-check or vitest, and says what to install", () => {
  const folder = temporaryFolder();
  for (const name of ["sim", "rtl", "tb", "package.json"])
    cpSync(new URL(`../../${name}`, import.meta.url), join(folder, name), { recursive: true });
  for (const name of Object.keys(manifest.dependencies)) {
    const link = join(folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(fileURLToPath(new URL(`../../node_modules/${name}`, import.meta.url)), link);
  }
  writeFileSync(join(folder, "use.ts"), 'import { arb } from "./tb/index.ts"; console.log("loaded"); arb.bits(8);');
  const tsx = pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href;
  const options = { cwd: folder, encoding: "utf8", env: { ...process.env, NODE_PATH: "" } } as const;
  const { stdout, stderr } = spawnSync(process.execPath, ["--import", tsx, "use.ts"], options);
  expect(stdout, stderr).toBe("loaded\n");
  expect(stderr).toContain("Property tests need fast-check. Install it with: npm install --save-dev fast-check@4");
});

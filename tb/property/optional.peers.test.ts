import { spawnSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { temporaryFolder } from "../../sim/waves/fixtures/read-back.ts";

test("deltawire/tb loads without fast-check or vitest, and says what to install", () => {
  const folder = temporaryFolder();
  for (const name of ["sim", "rtl", "tb", "package.json"])
    cpSync(new URL(`../../${name}`, import.meta.url), join(folder, name), { recursive: true });
  writeFileSync(join(folder, "use.ts"), 'import { arb } from "./tb/index.ts"; console.log("loaded"); arb.bits(8);');
  const tsx = pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href;
  const options = { cwd: folder, encoding: "utf8", env: { ...process.env, NODE_PATH: "" } } as const;
  const { stdout, stderr } = spawnSync(process.execPath, ["--import", tsx, "use.ts"], options);
  expect(stdout, stderr).toBe("loaded\n");
  expect(stderr).toContain("Property tests need fast-check. Install it with: npm install --save-dev fast-check@4");
});

// Compiles the package into dist/, or the folder given, with the data files that it reads at run time.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const [dist = "dist"] = process.argv.slice(2);
if (dist === "dist") rmSync(dist, { recursive: true, force: true });
const tsc = ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json", "--outDir", dist];
execFileSync(process.execPath, tsc, { stdio: ["ignore", 2, 2] });

const isData = (path) => !/\.ts$|[\\/]fixtures$/.test(path);
cpSync("tb", join(dist, "tb"), { recursive: true, filter: isData });
cpSync("cli/template", join(dist, "cli/template"), { recursive: true });
rmSync(join(dist, "sim/testing"), { recursive: true });
chmodSync(join(dist, "cli/main.js"), 0o755);

// The declarations must check in a project that has not installed the optional peers.
const optionalImport = /^import .*"(fast-check|vitest)";$/gm;
for (const name of readdirSync(join(dist, "tb/property")).filter((each) => each.endsWith(".d.ts"))) {
  const path = join(dist, "tb/property", name);
  writeFileSync(path, readFileSync(path, "utf8").replaceAll(optionalImport, "// @ts-ignore: an optional peer\n$&"));
}

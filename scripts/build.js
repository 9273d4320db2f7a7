// Compiles the package into dist/, with the firmware and other data files that it reads at run time.
import { execSync } from "node:child_process";
import { chmodSync, cpSync, rmSync } from "node:fs";

rmSync("dist", { recursive: true, force: true });
execSync("npx tsc -p tsconfig.build.json", { stdio: ["ignore", 2, 2] });
const isData = (path) => !/\.ts$|[\\/]fixtures$/.test(path);
for (const folder of ["tb", "cli"]) cpSync(folder, `dist/${folder}`, { recursive: true, filter: isData });
rmSync("dist/sim/testing", { recursive: true });
chmodSync("dist/cli/main.js", 0o755);

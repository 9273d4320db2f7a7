import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { flatten } from "../../sim/checks/flatten.ts";
import { portablePath, projectRoot } from "../../sim/coverage/raw-format.ts";
import { InputError } from "../../sim/index.ts";
import { allScopes } from "../../sim/netlist/design.ts";
import { coreNames, loadCore } from "../cores.ts";

/** The test files in a folder that need only Node. */
export function testFilesIn(folder: string): string[] {
  const files = (existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [])
    .filter((name) => /(?<!\.peers)\.test\.ts$/.test(name) && !/(^|[\\/])fixtures[\\/]/.test(name))
    .map((name) => join(folder, name));
  if (files.length > 0) return files.sort();
  throw new InputError(`${folder}: has no *.test.ts files. The cores are: ${coreNames.join(", ")}.`);
}

/** A core's folder in rtl/; or, for a core made of the library, the files that hold its logic. */
export async function sourcesOf(name: string): Promise<string[]> {
  if (existsSync(join("rtl", name))) return [`rtl/${name}`];
  const { top } = flatten((await loadCore(name)).design({}).netlist());
  const files = allScopes(top).flatMap(({ module }) => [module, ...module.processes].map(({ at }) => at.source.file));
  return [...new Set(files)].map((file) => portablePath(projectRoot(), file)).filter((file) => file.startsWith("rtl/"));
}

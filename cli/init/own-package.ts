// The package that is running: its manifest, and a tarball of it for a new project to install.
import { execFileSync, execSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { InputError } from "../../sim/index.ts";

interface Manifest {
  readonly version: string;
  readonly engines: Readonly<Record<string, string>>;
  readonly devDependencies: Readonly<Record<string, string>>;
}

const require = createRequire(import.meta.url);
const root = dirname(require.resolve("deltawire/package.json"));

export const manifest: Manifest = require("deltawire/package.json");
export const tarballName = `deltawire-${manifest.version}.tgz`;

/** Packs a copy without scripts: npm would run `prepare`, which an installed package has no sources for. */
export function packSelf(): Uint8Array {
  const copy = mkdtempSync(join(tmpdir(), "deltawire-"));
  try {
    writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: undefined }, null, 2));
    for (const name of ["README.md", "LICENSE", "docs"])
      cpSync(join(root, name), join(copy, name), { recursive: true });
    if (import.meta.url.endsWith(".ts"))
      execFileSync(process.execPath, ["scripts/build.js", join(copy, "dist")], { cwd: root, stdio: "pipe" });
    else cpSync(join(root, "dist"), join(copy, "dist"), { recursive: true });
    execSync("npm pack --pack-destination . --dry-run=false --loglevel error", { cwd: copy, stdio: "pipe" });
    return readFileSync(join(copy, tarballName));
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message.trim() : String(cause);
    throw new InputError(`${root}: cannot pack deltawire: ${reason}\nName a tarball or a git URL with --from.`, {
      cause,
    });
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

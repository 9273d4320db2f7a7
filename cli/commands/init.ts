import type { Command } from "commander";
import { existsSync, lstatSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { fileError } from "../../sim/files/read.ts";
import { InputError } from "../../sim/index.ts";
import { shellWord } from "../../tb/property/settings.ts";
import type { Host } from "../host.ts";
import { packSelf, tarballName } from "../init/own-package.ts";
import { projectFiles } from "../init/project.ts";

const vendored = `vendor/${tarballName}`;
/** A new repository often has these, and the project works with the user's own. */
const dispensable = ["README.md", ".gitignore"];

function dependencyOn(from: string, folder: string): string {
  if (from !== "" && existsSync(from)) return `file:${relative(folder, from).replaceAll(sep, "/")}`;
  if (/^([a-z+]{2,}|git@[^:]+):./.test(from)) return from;
  throw new InputError(`--from needs a tarball, a folder or a URL such as git+https://…, and "${from}" is none.`);
}

/** A dangling link counts, since writing would follow it. */
function isTaken(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    throw fileError(path, "write", error);
  }
}

/** Creates every file or none, and replaces nothing. */
function createAll(files: readonly (readonly [path: string, contents: string | Uint8Array])[]): void {
  const made: string[] = [];
  for (const [path, contents] of files) {
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, "", { flag: "wx" });
      made.push(path);
      writeFileSync(path, contents);
    } catch (error) {
      for (const each of made) rmSync(each);
      throw fileError(path, "write", error);
    }
  }
}

export function register(program: Command, { stdout, stderr }: Host): void {
  program
    .command("init")
    .description("create a project with a counter and its tests")
    .argument("<dir>", "the project's folder; no file in it is replaced")
    .option("--from <source>", "a tarball, folder or git URL to install deltawire from (default: a copy in vendor/)")
    .action((folder: string, { from }: { from?: string }) => {
      if (folder === "") throw new InputError('init needs the name of a folder, or "." for this one.');
      const source = from === undefined ? `file:${vendored}` : dependencyOn(from, folder);
      const texts = projectFiles(basename(resolve(folder)), source);
      const names = [...Object.keys(texts), ...(from === undefined ? [vendored] : [])];
      const taken = names.filter((name) => isTaken(join(folder, name)));
      const clashes = taken.filter((name) => !dispensable.includes(name));
      if (clashes.length > 0)
        throw new InputError(`${folder}: already has ${clashes.join(", ")}. Nothing was written; name another folder.`);

      if (from === undefined) stderr.write(`Packing deltawire into ${join(folder, vendored)}\n`);
      const fresh = names.filter((name) => !taken.includes(name));
      createAll(fresh.map((name) => [join(folder, name), name === vendored ? packSelf() : texts[name]]));
      for (const name of names) stdout.write(`${taken.includes(name) ? "kept   " : "created"} ${join(folder, name)}\n`);
      const enter = resolve(folder) === resolve() ? "" : `  cd ${shellWord(folder.replace(/^-/, "./-"))}\n`;
      stdout.write(`\nNext:\n${enter}  npm install\n  npm test\n`);
    });
}

import { randomUUID } from "node:crypto";
import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../netlist/errors.ts";
import { fileError } from "./read.ts";

/** Replaces a file whole or not at all, and makes its folder. A device or a pipe is written directly. */
export function replaceFile(path: string, contents: string | Uint8Array): void {
  let draft: string | undefined;
  try {
    const old = statSync(path, { throwIfNoEntry: false });
    if (old !== undefined && !old.isFile()) return writeFileSync(path, contents);
    const target = old === undefined ? path : realpathSync(path);
    mkdirSync(dirname(target), { recursive: true });
    draft = join(dirname(target), `.${randomUUID()}.tmp`);
    writeFileSync(draft, contents, { mode: old?.mode });
    renameSync(draft, target);
  } catch (error) {
    if (draft !== undefined && existsSync(draft)) rmSync(draft);
    throw fileError(path, "write", error);
  }
}

/** Refuses, before any work is done, an output that is a folder, an input or another output, or has nowhere to go. */
export function checkOutputs(outputs: readonly (string | undefined)[], inputs: readonly (string | undefined)[]): void {
  const taken = new Set(inputs.filter((path) => path !== undefined).map(identityOf));
  for (const path of outputs.filter((each) => each !== undefined)) {
    if (existsSync(path) && statSync(path).isDirectory())
      throw new InputError(`${path}: cannot write: it is a folder.`);
    if (existsSync(path) && !statSync(path).isFile()) continue;
    if (taken.has(identityOf(path)))
      throw new InputError(`${path}: cannot write: this command uses that file for something else.`);
    taken.add(identityOf(path));
    checkFolder(path);
  }
}

function checkFolder(path: string): void {
  let folder = dirname(identityOf(path));
  while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  try {
    // With the dot, a file in the folder's place fails too.
    accessSync(`${folder}/.`, constants.W_OK);
  } catch (error) {
    throw fileError(path, "write", error);
  }
}

const identityOf = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));

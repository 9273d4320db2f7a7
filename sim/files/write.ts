import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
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

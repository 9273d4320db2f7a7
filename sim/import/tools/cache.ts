import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { replaceFile } from "../../files/write.ts";

const header = "deltawire import cache 1";
const keptMilliseconds = 30 * 24 * 3600 * 1000;

export const digest = (value: unknown): string => createHash("sha256").update(JSON.stringify(value)).digest("hex");

function defaultFolder(): string {
  const { DELTAWIRE_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (DELTAWIRE_CACHE) return DELTAWIRE_CACHE;
  for (let folder = process.cwd(); folder !== dirname(folder); folder = dirname(folder))
    if (existsSync(join(folder, "node_modules"))) return join(folder, "node_modules", ".cache", "deltawire");
  const own = join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
  return join(XDG_CACHE_HOME || LOCALAPPDATA || own, "deltawire");
}

/** The output of outside tools, by what went into them. An entry that is damaged or cannot be written is only a miss. */
export class Cache<Entry> {
  readonly #path: string;

  constructor(folder: string | undefined, inputs: unknown) {
    this.#path = join(folder ?? defaultFolder(), `${digest([header, inputs])}.import`);
  }

  read(): Entry | undefined {
    try {
      const [first, checksum, body] = readFileSync(this.#path, "utf8").split("\n");
      return first === header && checksum === digest(body) ? JSON.parse(body) : undefined;
    } catch {
      return undefined;
    }
  }

  write(entry: Entry): void {
    const body = JSON.stringify(entry);
    const folder = dirname(this.#path);
    try {
      replaceFile(this.#path, `${header}\n${digest(body)}\n${body}\n`);
      for (const name of readdirSync(folder).filter((each) => /^[\da-f]{64}\.import$/.test(each)))
        if (Date.now() - statSync(join(folder, name)).mtimeMs > keptMilliseconds) rmSync(join(folder, name));
    } catch {
      // A read-only disk, or another process tidying up: the import has its result anyway.
    }
  }
}

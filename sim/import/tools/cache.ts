import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { deserialize, serialize } from "node:v8";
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

const checksumOf = (body: Uint8Array): Buffer =>
  Buffer.from(`${header}\n${createHash("sha256").update(body).digest("hex")}\n`);

let ownDigest: string | undefined;

/** Of the importer's own code, so that no entry outlives a change to it. */
function importerDigest(): string {
  const folder = fileURLToPath(new URL("..", import.meta.url));
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
    /(?<!\.test|\.d)\.[jt]s$/.test(name),
  );
  return digest(names.sort().map((name) => readFileSync(join(folder, name), "latin1")));
}

/** Results by what went into them. An entry that is damaged or cannot be written is only a miss. */
export class Cache<Entry> {
  readonly #path: string;

  constructor(folder: string | undefined, inputs: unknown) {
    this.#path = join(
      folder ?? defaultFolder(),
      `${digest([header, (ownDigest ??= importerDigest()), inputs])}.import`,
    );
  }

  read(): Entry | undefined {
    try {
      const bytes = readFileSync(this.#path);
      const start = checksumOf(new Uint8Array()).length;
      const body = bytes.subarray(start);
      return checksumOf(body).equals(bytes.subarray(0, start)) ? deserialize(body) : undefined;
    } catch {
      return undefined;
    }
  }

  write(entry: Entry): void {
    const folder = dirname(this.#path);
    try {
      const body = serialize(entry);
      replaceFile(this.#path, Buffer.concat([checksumOf(body), body]));
      for (const name of readdirSync(folder).filter((each) => /^[\da-f]{64}\.import$/.test(each)))
        if (Date.now() - statSync(join(folder, name)).mtimeMs > keptMilliseconds) rmSync(join(folder, name));
    } catch {
      // A read-only disk, or another process tidying up: the import has its result anyway.
    }
  }
}

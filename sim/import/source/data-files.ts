// The files that $readmemh and $readmemb load. Yosys sees no disk, so it is handed each under the name that it asks for.
import { dirname, isAbsolute } from "node:path";
import { readText } from "../../files/read.ts";
import { InputError } from "../../netlist/errors.ts";
import { refusal } from "../messages.ts";
import { findFile } from "./preprocess.ts";
import { stringOf, type MappedText } from "./tokens.ts";

/** A name as a source, given by its index, writes it. */
export type DataRequest = readonly [source: number, name: string];

export class DataFiles {
  readonly #folders: string[][];

  constructor(
    private readonly sources: readonly MappedText[],
    private readonly includeDirs: readonly string[],
  ) {
    this.#folders = sources.map(({ lines }) => [...new Set(lines.map(({ file }) => file))].map(dirname));
  }

  /** Every string that names a memory file, which saves asking Yosys for them one at a time. */
  likely(): DataRequest[] {
    const names = new Set(this.sources.flatMap(({ text }) => text.match(/"(?:[^"\\\n]|\\.)*"/g) ?? []).map(stringOf));
    return this.sources
      .flatMap(({ text }, source) =>
        text.includes("$readmem") ? [...names].map((name) => [source, name] as const) : [],
      )
      .filter((request) => {
        try {
          return this.read(request) !== undefined;
        } catch (error) {
          if (error instanceof InputError) return false;
          throw error;
        }
      });
  }

  /** The words of the file, checked and without comments. */
  read([source, name]: DataRequest): string | undefined {
    const file = findFile(name, [".", ...this.#folders[source], ...this.#folders.flat(), ...this.includeDirs]);
    if (file === undefined) return undefined;
    const text = readText(file).replaceAll(/\/\/.*|\/\*[^]*?\*\//g, (comment) => comment.replaceAll(/[^\n]+/g, " "));
    const bad = /(?<!\S)(?!(?:@[\da-f]+|[\da-fxz][\da-fxz_]*)(?!\S))\S+/i.exec(text);
    if (bad === null) return `${text.trim().replaceAll(/\s+/g, "\n")}\n`;
    const line = text.slice(0, bad.index).split("\n").length;
    throw refusal(
      { file, line },
      `${JSON.stringify(bad[0].slice(0, 40))} is no memory word.\nWrite bare digits, such as 1f, or an address, such as @10.`,
    );
  }

  /** The contents by their path in Yosys's file system, which skips each `..`. */
  contents(requests: readonly DataRequest[]): Map<string, string> {
    const files = new Map<string, string>();
    for (const request of requests) {
      const [source, name] = request;
      const path = `${isAbsolute(name) && name.startsWith("/") ? "" : `source${source}`}/${name}`
        .split("/")
        .filter((part) => !/^\.{0,2}$/.test(part))
        .join("/");
      const text = this.read(request);
      if (text === undefined) continue;
      if ((files.get(path) ?? text) !== text)
        throw new InputError(`${name}: another memory file has the same path but for "..".\nRename one of them.`);
      files.set(path, text);
    }
    return files;
  }
}

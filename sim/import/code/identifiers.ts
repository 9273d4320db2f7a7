import { vocabulary } from "./run.ts";

const reserved = `arguments await break case catch class const continue debugger default delete do else enum eval export exports
  extends false finally for function globalThis if implements import in instanceof interface io let module new null package
  private protected public require return static super switch this throw true try typeof undefined var void while with yield`;

export const isIdentifier = (text: string): boolean => /^[A-Za-z_$][\w$]*$/.test(text);

/** Hands out names that are legal in TypeScript and hide no other. */
export class Identifiers {
  readonly #uses: Map<string, number>;

  constructor(taken: Iterable<string> = []) {
    this.#uses = new Map([...reserved.split(/\s+/), ...Object.keys(vocabulary), ...taken].map((name) => [name, 1]));
  }

  take(wanted: string): string {
    const stem = wanted
      .replaceAll(/[^\w$]+$/g, "")
      .replaceAll(/[^\w$]+/g, "_")
      .replace(/^(?=\d|$)/, "_");
    let name = stem;
    for (let uses = this.#uses.get(stem) ?? 1; this.#uses.has(name); this.#uses.set(stem, ++uses))
      name = `${stem}_${uses}`;
    this.#uses.set(name, 1);
    return name;
  }
}

import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { readText } from "../../../sim/files/read.ts";
import { InputError } from "../../../sim/index.ts";
import type { InstructionSet } from "./instruction-set.ts";
import { Cursor, Lexer, type Token } from "./lexer.ts";
import { attempt, maxProblems, Problem } from "./problems.ts";

/** A label, an equate, or an instruction or directive. `head` is the name that it defines, or its mnemonic. */
export interface Item {
  readonly kind: "label" | "equate" | "statement";
  readonly head: Token;
  readonly operands: readonly Token[];
  /** The last label before it that is not local. */
  readonly scope: string;
}

export const maxIncludeDepth = 32;
const [maxLines, maxCharacters, maxIncludes] = [500_000, 32 * 2 ** 20, 10_000];
const equateWords = new Set([".equ", ".set", "equ", "="]);
const identityOf = (path: string): string => (existsSync(path) ? realpathSync(path) : path);

/** Turns a source and all that it includes into one list of items. */
export class SourceReader {
  readonly items: Item[] = [];
  readonly problems: Problem[] = [];
  /** The files that are being read, outermost first. */
  readonly #open: string[] = [];
  #scope = "";
  #lines = 0;
  #characters = 0;
  #includes = 0;

  constructor(private readonly set: InstructionSet) {}

  read(source: string, file: string): void {
    this.#characters += source.length;
    const lines = this.#characters > maxCharacters ? [] : source.split("\n");
    if (lines.length === 0 || this.#lines + lines.length > maxLines)
      throw new InputError(
        `${file}: the program has over ${maxLines} lines or ${maxCharacters / 2 ** 20} MiB of text.`,
      );
    this.#open.push(file);
    const lexer = new Lexer(this.set);
    for (const [index, text] of lines.entries()) {
      if (this.problems.length > maxProblems) break;
      const { tokens, problem } = lexer.split(text, { file, number: index + 1, order: this.#lines++ });
      const rest = this.#takeLabels(tokens);
      if (problem !== undefined) this.problems.push(problem);
      else if (rest.length > 0) attempt(this.problems, () => this.#statement(rest));
    }
    if (lexer.openComment) this.problems.push(new Problem(lexer.openComment, "the comment is never closed"));
    this.#open.pop();
  }

  #takeLabels(tokens: readonly Token[]): readonly Token[] {
    let at = 0;
    for (; tokens.at(at)?.kind === "name" && tokens.at(at + 1)?.key === ":"; at += 2) {
      if (!this.set.isLocal?.(tokens[at].key)) this.#scope = tokens[at].key;
      this.#add("label", tokens[at], []);
    }
    return tokens.slice(at);
  }

  #add(kind: Item["kind"], head: Token, operands: readonly Token[]): void {
    this.items.push({ kind, head, operands, scope: this.#scope });
  }

  #statement(tokens: readonly Token[]): void {
    const [head, ...operands] = tokens;
    const cursor = new Cursor(operands, head);
    const first = cursor.next;
    if (head.kind !== "name") throw new Cursor(tokens, head).expected("a label, an instruction or a directive");
    if (equateWords.has(head.key)) {
      if (first?.kind !== "name") throw cursor.expected("a name");
      this.#add("equate", first, operands.slice([",", "="].includes(operands.at(1)?.key ?? "") ? 2 : 1));
    } else if (first !== undefined && equateWords.has(first.key)) this.#add("equate", head, operands.slice(1));
    else if (head.key === ".include") {
      if (first?.kind !== "string") throw cursor.expected("a file name in double quotes");
      cursor.skip();
      if (cursor.next !== undefined) throw cursor.expected("the end of the line");
      this.#include(first);
    } else this.#add("statement", head, operands);
  }

  #include(name: Token): void {
    const given = name.text.slice(1, -1).replaceAll(/\\+/g, "/");
    const path = isAbsolute(given) ? given : join(dirname(name.line.file), given);
    const again = this.#open.map(identityOf).indexOf(identityOf(path));
    if (again >= 0) throw new Problem(name, `an include cycle: ${[...this.#open.slice(again), path].join(" > ")}`);
    if (this.#open.length > maxIncludeDepth)
      throw new Problem(name, `includes are nested over ${maxIncludeDepth} deep`);
    if (++this.#includes > maxIncludes) throw new Problem(name, `there are over ${maxIncludes} includes`);
    let source: string;
    try {
      source = readText(path);
    } catch (error) {
      throw error instanceof InputError ? new Problem(name, error.message.replace(/\.$/, "")) : error;
    }
    this.read(source, path);
  }
}

// Our own preprocessor, so that every token keeps its file and line, and we know what the design leaves out.
import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { readText } from "../../files/read.ts";
import type { SourceLine } from "../../netlist/location.ts";
import { refusal, type Note } from "../messages.ts";
import { expandMacro, parseMacro, type Macro } from "./macros.ts";
import { hints, stringOf, tokenize, type Token } from "./tokens.ts";

const maxDepth = 100;
const maxExpandedTokens = 5_000_000;
const harmless =
  /^`(celldefine|endcelldefine|nounconnected_drive|end_keywords|(no)?suppress_faults|(en|dis)able_portfaults|delay_mode_\w+)$/;
const harmlessLines = /^`(timescale|line|pragma|begin_keywords)$/;

/** The first of the folders that has the file. Names written on Windows work too. */
export function findFile(name: string, folders: readonly string[]): string | undefined {
  const candidates = folders.flatMap((folder) => [resolve(folder, name), resolve(folder, name.replaceAll("\\", "/"))]);
  return candidates.find((path) => {
    try {
      return statSync(path).isFile();
    } catch {
      return false;
    }
  });
}

interface Condition {
  readonly at: SourceLine;
  active: boolean;
  /** Whether an earlier branch was taken. */
  done: boolean;
  onSynthesis: boolean;
}

/** Macros last from one file to the next, as in other Verilog tools. */
export class Preprocessor {
  readonly #macros = new Map<string, Macro>();
  readonly #conditions: Condition[] = [];
  #output: Token[] = [];
  #translateOff: SourceLine | undefined;
  #expanded = 0;

  constructor(
    defines: Readonly<Record<string, string | number | bigint | boolean>>,
    private readonly includeDirs: readonly string[],
    private readonly notes: Note[],
  ) {
    for (const [name, value] of Object.entries({ SYNTHESIS: true, ...defines })) {
      if (!/^[A-Za-z_][\w$]*$/.test(name))
        throw refusal(undefined, `cannot define ${JSON.stringify(name)}: it is no macro name.`);
      const body = tokenize(value === true ? "1" : String(value), () => ({ file: `the define ${name}`, line: 1 }));
      if (value !== false) this.#macros.set(name, { body });
    }
  }

  run(file: string): Token[] {
    this.#output = [];
    this.#read(file, 0);
    if (this.#conditions.length > 0) throw refusal(this.#conditions[0].at, "this condition has no `endif.");
    if (this.#translateOff !== undefined) throw refusal(this.#translateOff, "this translate_off has no translate_on.");
    return this.#output;
  }

  #read(file: string, depth: number): void {
    this.#scan(
      tokenize(readText(file), (line) => ({ file, line })),
      depth,
    );
  }

  #scan(tokens: readonly Token[], depth: number): void {
    if (depth > maxDepth && tokens.length > 0)
      throw refusal(tokens[0].at, `a macro or an include contains itself, or they nest over ${maxDepth} deep.`);
    for (let index = 0; index < tokens.length;) {
      const token = tokens[index];
      const taken = this.#condition(token, tokens.at(index + 1));
      const skipping = this.#conditions.filter(({ active }) => !active);
      if (taken > 0) index += taken;
      else if (skipping.length === 0 && (token.text === hints.on || token.text === hints.off)) {
        this.#translateOff = token.text === hints.off ? token.at : undefined;
        if (token.text === hints.off) this.notes.push({ at: token.at, text: "code under translate_off is ignored." });
        index++;
      } else if (skipping.length > 0 || this.#translateOff !== undefined) index = this.#skip(tokens, index, skipping);
      else if (token.text.startsWith("`") && token.text !== hints.cases) index = this.#directive(tokens, index, depth);
      else this.#output.push(tokens[index++]);
    }
  }

  /** Returns how many tokens it took. */
  #condition({ text, at }: Token, next: Token | undefined): number {
    if (!/^`(ifdef|ifndef|elsif|else|endif)$/.test(text)) return 0;
    if (text.startsWith("`if")) this.#conditions.push({ at, active: false, done: false, onSynthesis: false });
    const open = text === "`endif" ? this.#conditions.pop() : this.#conditions.at(-1);
    if (open === undefined) throw refusal(at, `${text} has no \`ifdef.`);
    const name = text === "`else" || text === "`endif" ? undefined : (next?.text ?? "");
    open.done ||= open.active;
    open.active = !open.done && (name === undefined || this.#macros.has(name) !== (text === "`ifndef"));
    open.onSynthesis ||= name === "SYNTHESIS" && this.#macros.has(name);
    return name === undefined ? 1 : 2;
  }

  /** Pulls are often hidden from synthesis, but a simulation needs them. */
  #skip(tokens: readonly Token[], index: number, skipping: readonly Condition[]): number {
    const { text, gap } = tokens[index];
    const forSimulation = skipping.every(({ onSynthesis }) => onSynthesis);
    if (text === "`define") return endOfLine(tokens, index);
    if (forSimulation && gap === "\n" && /^pull(up|down)$/.test(text)) {
      const end = tokens.findIndex((token, place) => place > index && token.text === ";") + 1;
      this.#output.push(...tokens.slice(index, end));
      return Math.max(end, index + 1);
    }
    const note = { at: skipping.at(0)?.at, text: "SYNTHESIS is defined, so the code for simulation here is ignored." };
    if (forSimulation && skipping.length > 0 && this.notes.at(-1)?.at !== note.at) this.notes.push(note);
    return index + 1;
  }

  #directive(tokens: readonly Token[], index: number, depth: number): number {
    const token = tokens[index];
    const { text, at } = token;
    const argument = tokens.at(index + 1)?.text ?? "";
    const emit = (source: string): void => void this.#output.push(...tokenize(source, () => at));
    const macro = this.#macros.get(text.slice(1));
    if (macro !== undefined) {
      const [expansion, end] = expandMacro(macro, tokens, index);
      if ((this.#expanded += expansion.length + 1) > maxExpandedTokens)
        throw refusal(at, `macros expand to over ${maxExpandedTokens} tokens.`);
      this.#scan(expansion, depth + 1);
      return end;
    }
    if (text === "`define") {
      const end = endOfLine(tokens, index);
      this.#macros.set(argument, parseMacro(tokens.slice(index + 2, end)));
      return end;
    }
    if (text === "`timescale") this.notes.push({ at, text: "`timescale is ignored." });
    if (harmlessLines.test(text)) return endOfLine(tokens, index);
    if (text === "`undef") this.#macros.delete(argument);
    else if (text === "`include")
      this.#include(this.#macros.get(argument.slice(1))?.body.at(0)?.text ?? argument, at, depth);
    else if (text === "`default_nettype") {
      if (!/^(none|wire|tri)$/.test(argument)) throw refusal(at, `\`default_nettype ${argument} is not supported.`);
      emit(`\`default_nettype ${argument === "none" ? "none" : "wire"}`);
    } else {
      if (text === "`resetall") emit("`default_nettype wire");
      else if (text === "`__LINE__") emit(String(at.line));
      else if (text === "`__FILE__") emit(JSON.stringify(at.file));
      else if (!harmless.test(text))
        throw refusal(at, `the macro ${text} is not defined.\nDefine it, or list the file that does so first.`);
      return index + 1;
    }
    return index + 2;
  }

  #include(quoted: string, at: SourceLine, depth: number): void {
    if (!quoted.startsWith('"')) throw refusal(at, "`include needs a file name in double quotes.");
    const file = findFile(stringOf(quoted), [dirname(at.file), ".", ...this.includeDirs]);
    if (file === undefined)
      throw refusal(at, `cannot find the include file ${quoted}.\nAdd its folder to includeDirs, or with -I.`);
    this.#read(file, depth + 1);
  }
}

function endOfLine(tokens: readonly Token[], start: number): number {
  let end = start + 1;
  while (end < tokens.length && tokens[end].gap !== "\n") end++;
  return end;
}

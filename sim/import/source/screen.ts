// Yosys passes over delays and obeys synthesis hints without a word. So what only a simulator understands is dealt
// with here first: ignored with a note, or refused.
import type { InputError } from "../../netlist/errors.ts";
import { refusal, type Note } from "../messages.ts";
import { arrayNames, markIndexes } from "./indexes.ts";
import { hints, afterBrackets, nesting, splitAtCommas, tokenize, type Token } from "./tokens.ts";
import { MemoryFills } from "./memory-fills.ts";

/** What the screening of all files has found. */
export interface Findings {
  readonly notes: Note[];
  /** Each module, with the reason if it cannot be imported. That is an error only if the design uses it. */
  readonly modules: Map<string, InputError | undefined>;
  /** The lines on which an `always` block starts: Yosys shows some `initial` blocks in the same form. */
  readonly alwaysLines: Set<Token["at"]>;
}

export const pullAttribute = "deltawire_pull";
export const pullCells = { up: "deltawire$pullup", down: "deltawire$pulldown" } as const;

const printing =
  /^\$(f?(display|write|strobe|monitor)[bho]?|monitor(on|off)|dump\w+|assert|info|warning|error|fatal|fflush|timeformat|printtimescale)$/;
const needsTime = /^(wait|forever|fork|force|release|deassign)$/;
const delayed = /^(assign|wire|tri|n?and|n?or|xn?or|not|buf|(buf|not)if[01]|\])$/;
const procedural = /^(always(_ff|_comb|_latch)?|initial|task|function)$/;

/** The tokens of a file as Yosys should read them. */
export function screen(tokens: readonly Token[], findings: Findings): Token[] {
  const output: Token[] = [];
  for (let start = 0; start < tokens.length;) {
    const isModule = (token: Token): boolean => token.text === "module" || token.text === "macromodule";
    let end = start + 1;
    while (end < tokens.length && !isModule(tokens[end]) && tokens[end - 1].text !== "endmodule") end++;
    if (tokens[end - 1].text === "endmodule" && tokens.at(end)?.text === ":") end += 2;
    const name = isModule(tokens[start]) ? tokens.at(start + 1)?.text.replace(/^\\/, "") : undefined;
    const part = new Screening(tokens.slice(start, end), name, findings);
    if (name !== undefined && findings.modules.has(name))
      throw refusal(tokens[start].at, `the module ${name} is defined twice.`);
    if (name !== undefined) findings.modules.set(name, part.problem);
    else if (part.problem !== undefined) throw part.problem;
    if (part.problem === undefined) for (const token of part.output) output.push(token);
    start = end;
  }
  return output;
}

/** One module, or the text between two. */
class Screening {
  readonly output: Token[] = [];
  problem: InputError | undefined;
  #block = { keyword: "", start: 0, end: 0, output: 0 };
  #hasCasex = false;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly module: string | undefined,
    private readonly findings: Findings,
  ) {
    const arrays = arrayNames(tokens);
    const fills = new MemoryFills(tokens);
    for (let index = 0; index < tokens.length && this.problem === undefined;) {
      if (index >= this.#block.end && procedural.test(tokens[index].text)) this.#enter(index);
      const end =
        (index < this.#block.end ? this.#inBlock(index) : this.#outsideBlocks(index)) ?? this.#anywhere(index);
      if (end === undefined) this.output.push(tokens[index]);
      index = end ?? index + 1;
      const { keyword, output } = this.#block;
      if (index !== this.#block.end || keyword === "function") continue;
      const block = this.output.splice(output);
      for (const token of keyword === "initial" ? fills.rewrite(block) : markIndexes(block, arrays))
        this.output.push(token);
    }
  }

  #text(index: number): string {
    return this.tokens[index]?.text ?? "";
  }

  #note(index: number, text: string): void {
    this.findings.notes.push({ at: this.tokens[index].at, text, module: this.module });
  }

  #refuse(index: number, what: string): void {
    this.problem = refusal(
      this.tokens[index].at,
      `${what} is testbench code, which cannot be imported.\nImport the design under test, and drive it from TypeScript.`,
    );
  }

  #written(index: number, source: string): Token[] {
    return tokenize(source, () => this.tokens[index].at);
  }

  #enter(start: number): void {
    const keyword = this.#text(start);
    let end = start + 1;
    if (keyword === "task" || keyword === "function") {
      while (end < this.tokens.length && this.#text(end) !== `end${keyword}`) end++;
    } else {
      for (let depth = 0; end < this.tokens.length;) {
        const text = this.#text(end++);
        const closes = /^(end|endcase|join)$/.test(text);
        depth += /^(begin|case[xz]?|fork)$/.test(text) ? 1 : closes ? -1 : nesting(text);
        if (closes && this.#text(end) === ":") end += 2;
        if (depth <= 0 && (closes || text === ";") && this.#text(end) !== "else") break;
      }
    }
    this.#block = { keyword, start, end, output: this.output.length };
    if (keyword.startsWith("always")) this.findings.alwaysLines.add(this.tokens[start].at);
    if (keyword !== "always") return;
    if (this.#text(start + 1) !== "@") return this.#refuse(start, "an always block with no @ at its start");
    const list = this.tokens.slice(start + 2, afterBrackets(this.tokens, start + 2));
    if (!list.some(({ text }) => /^(\*|posedge|negedge)$/.test(text)))
      this.#note(start, "a sensitivity list without edges is read as @*.");
  }

  /** These three return the index to go on from, if they have dealt with the token. */
  #inBlock(index: number): number | undefined {
    const text = this.#text(index);
    const { keyword, start } = this.#block;
    if (needsTime.test(text)) this.#refuse(index, text);
    if (text === "@" && (index !== start + 1 || keyword === "initial"))
      this.#refuse(index, "waiting for an event inside a block");
    if (text === "#") {
      const isInSequence = keyword === "initial" || /^(;|end|endcase)$/.test(this.#text(index - 1));
      if (isInSequence && this.#text(index + 1) !== "0")
        this.#refuse(index, `a delay ${keyword === "initial" ? "in an initial block" : "between statements"}`);
      return this.#delay(index);
    }
    if (printing.test(text) || (/^\$(finish|stop)$/.test(text) && keyword !== "initial")) {
      this.#note(index, `${text === "$assert" ? "an assertion" : text} is ignored.`);
      const end = this.#text(index + 1) === "(" ? afterBrackets(this.tokens, index + 1) : index + 1;
      this.output.push(...this.#written(index, "begin end"));
      return this.#text(end) === ";" ? end + 1 : end;
    }
    return undefined;
  }

  #outsideBlocks(index: number): number | undefined {
    const text = this.#text(index);
    if (text === "#" && delayed.test(this.#text(index - 1))) return this.#delay(index);
    if (text === "pullup" || text === "pulldown") return this.#pull(index, text === "pullup" ? "up" : "down");
    if (text === "specify") {
      this.#note(index, "specify blocks are ignored.");
      return (
        Math.max(
          this.tokens.findIndex((token, place) => place > index && token.text === "endspecify"),
          index,
        ) + 1
      );
    }
    if (text !== "tri" && text !== "tri0" && text !== "tri1") return undefined;
    const direction = /^(input|output|inout)$/.test(this.#text(index - 1)) ? this.output.splice(-1) : [];
    const attribute = text === "tri" ? "" : `(* ${pullAttribute} = "${text === "tri1" ? "up" : "down"}" *)`;
    this.output.push(...this.#written(index, attribute), ...direction, ...this.#written(index, "wire"));
    return index + 1;
  }

  #anywhere(index: number): number | undefined {
    const text = this.#text(index);
    const next = this.#text(index + 1);
    this.#hasCasex ||= text === "casex";
    if (/^'.*x/i.test(text) && !(this.#hasCasex && /^[:,]$/.test(next)))
      this.#note(index, "x is a don't-care, as in synthesis: it becomes 0 or 1.");
    const isAttribute = /^(full|parallel)_case$/.test(text) && /^[*,]$/.test(this.#text(index - 1));
    if (!isAttribute && text !== hints.cases && !(/^(unique0?|priority)$/.test(text) && /^(if|case[xz]?)$/.test(next)))
      return undefined;
    this.#note(
      index,
      "full_case, parallel_case, unique and priority are ignored: the first match wins, and no match holds.",
    );
    if (isAttribute) this.output.push(...this.#written(index, `ignored_${text}`));
    return index + 1;
  }

  #delay(index: number): number {
    this.#note(index, "delays are ignored.");
    const end = afterBrackets(this.tokens, Math.min(index + 1, this.tokens.length - 1));
    this.output.push({ ...this.tokens[index], text: "", gap: " " });
    return this.#text(end) === "." ? end + 2 : end;
  }

  /** Yosys has no pulls, but it keeps an instance of a module that it does not know. */
  #pull(index: number, direction: keyof typeof pullCells): number {
    let end = index + 1;
    while (end < this.tokens.length && this.#text(end) !== ";") end++;
    const instances = splitAtCommas(this.tokens.slice(index + 1, end)).flatMap((gate, place) => {
      const open = gate.findLastIndex(({ text }, at) => text === "(" && afterBrackets(gate, at) === gate.length);
      return [...this.#written(index, `${place > 0 ? "," : ""} pull$${index}$${place}`), ...gate.slice(open)];
    });
    this.output.push(...this.#written(index, pullCells[direction]), ...instances);
    return end;
  }
}

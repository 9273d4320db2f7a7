// Two things that Yosys does with `initial` blocks need help. It unrolls a loop that clears a memory, which takes
// minutes for a large one; and it applies each $readmemh before all assignments, wherever it stands.
import { refusal } from "../messages.ts";
import { afterBrackets, splitAtCommas, tokenize, type Token } from "./tokens.ts";

/** Once any entry has a value, the others start at 0. So the first rounds of such a loop do the work of all. */
const rounds = 256;
const zero = String.raw`(?:(?:\w+ )?'[bodh]?0+|0|\{ [^{}]+ \{ 1 'b0 \} \})`;
const header = String.raw`for \( (?:int |integer )?(?<counter>\w+) = (?<start>\d+) ; \k<counter> <=? [^;]+ ; \k<counter> (?:= \k<counter> \+ 1|\+ \+) \)`;
const store = String.raw`(?<memory>\w+) \[ \k<counter> (?:\[ \d+ : 0 \] )?\] <?= ${zero} ;`;
const clearing = [`^${header} ${store}`, `^${header} begin ${store} end(?![^ ])(?! :)`].map(
  (source) => new RegExp(source),
);

/** The memory that the $readmemh at `index` loads. */
function loadedAt(tokens: readonly Token[], index: number): string | undefined {
  if (!/^\$readmem[hb]$/.test(tokens[index].text) || tokens.at(index + 1)?.text !== "(") return undefined;
  return splitAtCommas(tokens.slice(index + 2, afterBrackets(tokens, index + 1) - 1))
    .at(1)
    ?.at(0)?.text;
}

/** Follows the `initial` blocks of one module. */
export class MemoryFills {
  /** For each name, the highest entry that may have been given a value other than 0. */
  readonly #highest = new Map<string, number>();
  readonly #assigned = new Set<string>();
  readonly #loaded: ReadonlySet<string | undefined>;
  readonly #loadedSoFar = new Set<string>();

  constructor(module: readonly Token[]) {
    this.#loaded = new Set(module.map((_, index) => loadedAt(module, index)));
  }

  rewrite(block: readonly Token[]): Token[] {
    const output: Token[] = [];
    for (let index = 0; index < block.length;) {
      const { text } = block[index];
      const replaced = text === "for" ? this.#clearing(block, index) : this.#load(block, index);
      if (replaced === undefined) {
        const entry = /^\[\d+\]<?=$/.test(
          block
            .slice(index + 1, index + 5)
            .map((token) => token.text)
            .join(""),
        )
          ? Number(block[index + 2].text)
          : Infinity;
        this.#highest.set(text, Math.max(this.#highest.get(text) ?? -1, entry));
        this.#assigned.add(text);
      }
      output.push(...(replaced?.tokens ?? [block[index]]));
      index += replaced?.length ?? 1;
    }
    return output;
  }

  #clearing(block: readonly Token[], index: number): { tokens: Token[]; length: number } | undefined {
    const text = block
      .slice(index, index + 100)
      .map((token) => token.text)
      .join(" ");
    const found = clearing[0].exec(text) ?? clearing[1].exec(text);
    if (found?.groups === undefined) return undefined;
    const { counter, start, memory } = found.groups;
    if (Number(start) <= (this.#highest.get(memory) ?? -1)) return undefined;
    const tokens = block.slice(index, index + found[0].split(" ").length);
    const written = (source: string): Token[] => tokenize(source, () => block[index].at);
    const { length } = tokens;
    if (this.#loaded.has(memory) || (this.#assigned.has(memory) && Number(start) >= rounds))
      return { tokens: written("begin end"), length };
    this.#assigned.add(memory);
    const end = tokens.slice(0, afterBrackets(tokens, 1)).findLastIndex((token) => token.text === ";");
    return { tokens: tokens.toSpliced(end, 0, ...written(`&& ${counter} < ${Number(start) + rounds}`)), length };
  }

  /** A load that follows assignments gets its place among them marked by one more, of z. */
  #load(block: readonly Token[], index: number): { tokens: Token[]; length: number } | undefined {
    const memory = loadedAt(block, index);
    if (memory === undefined) return undefined;
    const { at } = block[index];
    const tokens = block.slice(index, afterBrackets(block, index + 1) + 1);
    const isAssigned = this.#assigned.has(memory);
    if (isAssigned && this.#loadedSoFar.has(memory))
      throw refusal(
        at,
        `${memory} is loaded, assigned and loaded again, and Yosys loses that order.\nPut the loads next to each other.`,
      );
    this.#highest.set(memory, Infinity);
    this.#loadedSoFar.add(memory);
    this.#assigned.delete(memory);
    const written = (source: string): Token[] => tokenize(source, () => at);
    return {
      tokens: isAssigned ? [...written(`begin ${memory} [0] = 1'bz;`), ...tokens, ...written("end")] : tokens,
      length: tokens.length,
    };
  }
}

import type { InstructionSet } from "./instruction-set.ts";
import type { Token } from "./lexer.ts";
import { formatLine, Problem } from "./problems.ts";
import type { Item } from "./source.ts";

/** An item with its place in memory, which moves from pass to pass until all have settled. */
export interface Placed extends Item {
  address: number;
  size: number;
}

const maxAliasSteps = 100;

/** Labels and equates by name, in any letter case. */
export class Symbols {
  readonly #defined = new Map<string, Placed>();
  readonly #registers: ReadonlySet<string>;

  constructor(private readonly set: InstructionSet) {
    this.#registers = new Set(set.registers);
  }

  #keyOf({ key }: Token, scope: string): string {
    return this.set.isLocal?.(key) ? `${scope} ${key}` : key;
  }

  define(item: Placed): void {
    const { head, scope } = item;
    if (this.isRegister(head) || head.key === ".") throw new Problem(head, `${head.text} is a reserved name`);
    const earlier = this.find(head, scope);
    if (earlier !== undefined)
      throw new Problem(head, `${head.text} is already defined, at ${formatLine(earlier.head.line)}`);
    this.#defined.set(this.#keyOf(head, scope), item);
  }

  find(name: Token, scope: string): Placed | undefined {
    return this.#defined.get(this.#keyOf(name, scope));
  }

  isRegister({ key }: Token): boolean {
    return this.#registers.has(key);
  }

  /** The register that a name stands for through equates, or else the name itself. */
  resolveAlias(name: Token, scope: string): Token {
    let [token, within] = [name, scope];
    for (let step = 0; step < maxAliasSteps && !this.isRegister(token); step++) {
      const item = this.find(token, within);
      if (item?.operands.length !== 1) break;
      [token, within] = [item.operands[0], item.scope];
    }
    return this.isRegister(token) ? token : name;
  }
}

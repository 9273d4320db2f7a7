import type { Evaluator } from "./expressions.ts";
import { bytesOf, Cursor } from "./lexer.ts";
import { Problem, type Place } from "./problems.ts";
import type { Placed } from "./symbols.ts";

/**
 * An instruction as its encoder sees it. Operands are read from left to right, with or without commas between them.
 * A missing one, or one left over, is an error.
 */
export class Statement {
  /** In lower case. */
  readonly mnemonic: string;
  readonly address: number;
  /** Its size in the last pass. An instruction of variable length that never takes fewer bytes is sure to settle. */
  readonly leastBytes: number;
  readonly #cursor: Cursor;
  #operandPlace: Place;

  /** @internal */
  constructor(
    private readonly item: Placed,
    /** The mnemonic of the statement before it. */
    readonly previous: string | undefined,
    private readonly evaluator: Evaluator,
    private readonly problems: Problem[],
  ) {
    this.mnemonic = item.head.key;
    this.address = item.address;
    this.leastBytes = item.size;
    this.#cursor = new Cursor(item.operands, item.head);
    this.#operandPlace = item.head;
  }

  /** Whether another operand follows. */
  get hasMore(): boolean {
    return this.#cursor.next !== undefined;
  }

  #read<T>(read: (cursor: Cursor) => T): T {
    const { place } = this.#cursor;
    const result = read(this.#cursor);
    if (result === undefined || result === false) return result;
    this.#operandPlace = place;
    this.#cursor.accept(",");
    return result;
  }

  /** Takes a sign such as `+` or `!`, or a word, if it comes next. */
  accept(text: string): boolean {
    return this.#read((cursor) => cursor.accept(text));
  }

  /** What the table has for the next operand, if that is one of its names or an equate for such a register. */
  tryName<T>(table: Readonly<Record<string, T>>): T | undefined {
    return this.#read((cursor) => {
      if (cursor.next?.kind !== "name") return undefined;
      const { key } = this.evaluator.symbols.resolveAlias(cursor.next, this.item.scope);
      if (!Object.hasOwn(table, key)) return undefined;
      cursor.skip();
      return table[key];
    });
  }

  /** The same, where one must come. `what` is for the error: "a register". */
  name<T>(table: Readonly<Record<string, T>>, what: string): T {
    return this.tryName(table) ?? this.expected(what);
  }

  /** The bytes of a string in double quotes, if one comes next. */
  tryString(): number[] | undefined {
    return this.#read((cursor) => {
      const token = cursor.next;
      if (token?.kind !== "string") return undefined;
      cursor.skip();
      return bytesOf(token, this.evaluator.set.escapes);
    });
  }

  string(): number[] {
    return this.tryString() ?? this.expected("a string in double quotes");
  }

  /** An expression of any size. `usesAddress` tells `loop` from `-2`, for a branch that takes both. */
  expression(): { readonly value: number; readonly usesAddress: boolean } {
    const { value, usesAddress } = this.#read((cursor) => this.evaluator.expression(cursor, this.item));
    return { value: Number(value), usesAddress };
  }

  /** An expression from `min` to `max`. */
  value(min: number, max: number, what = "the value"): number {
    return this.fit(this.expression().value, min, max, what);
  }

  /** Checks a number made from the last operand. Out of range it notes the error and gives the nearest that fits. */
  fit(value: number, min: number, max: number, what: string): number {
    if (value < min || value > max) this.complain(`${what} is ${value}, out of the range ${min} to ${max}`);
    return Math.max(min, Math.min(max, value));
  }

  /** Notes an error at the last operand, and goes on: use it for values, which may yet change in a later pass. */
  complain(cause: string): void {
    this.problems.push(new Problem(this.#operandPlace, cause));
  }

  /** Gives up on the statement, with an error at the next operand. */
  expected(what: string): never {
    throw this.#cursor.expected(what);
  }
}

import type { InstructionSet } from "./instruction-set.ts";
import { bytesOf, Cursor, numberOf, type Token } from "./lexer.ts";
import { Problem } from "./problems.ts";
import type { Placed, Symbols } from "./symbols.ts";

export interface Value {
  readonly value: bigint;
  /** Whether a label or the present address went into it. */
  readonly usesAddress: boolean;
}

/** Precedence as in C, and what each computes. */
const binary = new Map<string, readonly [number, (a: bigint, b: bigint) => bigint]>([
  ["|", [1, (a, b) => a | b]],
  ["^", [2, (a, b) => a ^ b]],
  ["&", [3, (a, b) => a & b]],
  ["<<", [4, (a, b) => a << b]],
  [">>", [4, (a, b) => a >> b]],
  ["+", [5, (a, b) => a + b]],
  ["-", [5, (a, b) => a - b]],
  ["*", [6, (a, b) => a * b]],
  ["/", [6, (a, b) => a / b]],
  ["%", [6, (a, b) => a % b]],
]);
const unary = new Map<string, (a: bigint) => bigint>([
  ["-", (a) => -a],
  ["~", (a) => ~a],
  ["+", (a) => a],
  ["#", (a) => a],
]);
const closers = new Map([
  ["(", ")"],
  ["[", "]"],
]);
const maxDepth = 256;

function bounded(value: bigint, token: Token): bigint {
  if (value >= 2n ** 64n || value <= -(2n ** 64n)) throw new Problem(token, "the value needs over 64 bits");
  return value;
}

/** Computes expressions with the addresses of one pass. */
export class Evaluator {
  readonly #equates = new Map<Placed, Value | Problem | "in progress">();
  #depth = 0;

  constructor(
    readonly set: InstructionSet,
    readonly symbols: Symbols,
  ) {}

  /** Reads as far as the expression goes. */
  expression(cursor: Cursor, item: Placed, leastPrecedence = 1): Value {
    let left = this.#operand(cursor, item);
    for (let token = cursor.next; token !== undefined; token = cursor.next) {
      const [precedence, apply] = binary.get(token.key) ?? [0];
      if (apply === undefined || precedence < leastPrecedence) break;
      cursor.skip();
      const right = this.expression(cursor, item, precedence + 1);
      if (["/", "%"].includes(token.key) && right.value === 0n) throw new Problem(token, "division by zero");
      if (["<<", ">>"].includes(token.key) && (right.value < 0n || right.value > 64n))
        throw new Problem(token, `a shift count is from 0 to 64, but this is ${right.value}`);
      left = {
        value: bounded(apply(left.value, right.value), token),
        usesAddress: left.usesAddress || right.usesAddress,
      };
    }
    return left;
  }

  equate(item: Placed): Value {
    const known = this.#equates.get(item);
    if (known === "in progress") throw new Problem(item.head, `${item.head.text} is defined in terms of itself`);
    if (known instanceof Problem) throw known;
    if (known !== undefined) return known;
    this.#equates.set(item, "in progress");
    try {
      const cursor = new Cursor(item.operands, item.head);
      const value = this.expression(cursor, item);
      if (cursor.next !== undefined) throw cursor.expected("the end of the line");
      this.#equates.set(item, value);
      return value;
    } catch (error) {
      if (error instanceof Problem) this.#equates.set(item, error);
      throw error;
    }
  }

  #operand(cursor: Cursor, item: Placed): Value {
    if (this.#depth >= maxDepth) throw new Problem(cursor.place, `the expression is nested over ${maxDepth} deep`);
    this.#depth++;
    try {
      return this.#term(cursor, item);
    } finally {
      this.#depth--;
    }
  }

  #term(cursor: Cursor, item: Placed): Value {
    const token = cursor.next;
    if (token === undefined) throw cursor.expected("a value");
    const [apply, closer] = [unary.get(token.key), closers.get(token.key)];
    const isHere = token.key === "." || token.key === "$";
    if (token.kind === "string" || (token.kind === "symbol" && !isHere && (apply ?? closer) === undefined))
      throw cursor.expected("a value");
    cursor.skip();
    if (isHere) return { value: BigInt(item.address), usesAddress: true };
    if (apply !== undefined) {
      const inner = this.#operand(cursor, item);
      return { ...inner, value: apply(inner.value) };
    }
    if (closer !== undefined) {
      const inner = this.expression(cursor, item);
      if (!cursor.accept(closer)) throw cursor.expected(`"${closer}"`);
      return inner;
    }
    if (token.kind === "name") return this.#named(token, cursor, item);
    return { value: token.kind === "number" ? bounded(numberOf(token), token) : this.#code(token), usesAddress: false };
  }

  #code(token: Token): bigint {
    const bytes = bytesOf(token, this.set.escapes);
    if (bytes.length !== 1) throw new Problem(token, `${token.text} is ${bytes.length} bytes, not one`);
    return BigInt(bytes[0]);
  }

  #named(name: Token, cursor: Cursor, item: Placed): Value {
    const { functions = {} } = this.set;
    if (Object.hasOwn(functions, name.key) && closers.has(cursor.next?.key ?? "")) {
      const inner = this.#operand(cursor, item);
      return { ...inner, value: BigInt(functions[name.key](Number(inner.value))) };
    }
    if (this.symbols.isRegister(this.symbols.resolveAlias(name, item.scope)))
      throw new Problem(name, `expected a value, but ${name.text} is a register`);
    const found = this.symbols.find(name, item.scope);
    if (found === undefined) throw new Problem(name, `${name.text} is not defined`);
    return found.kind === "label" ? { value: BigInt(found.address), usesAddress: true } : this.equate(found);
  }
}

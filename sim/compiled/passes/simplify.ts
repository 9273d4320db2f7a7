import { bitLength, bitsOf, ones } from "../../netlist/bigint.ts";
import * as build from "../../netlist/build.ts";
import type { Expr, MemoryNode, Operation } from "../../netlist/expression.ts";
import { cached, rewriter } from "../../netlist/walk.ts";
import { evaluate, known } from "../../reference/logic.ts";
import { wordBits } from "../layout.ts";

const commutative = new Set<Expr["op"]>(["and", "or", "xor", "add", "mul", "eq"]);
const isZero = (node: Expr): boolean => build.isConstant(node, 0n);
const isAllOnes = (node: Expr): boolean => node.op === "const" && node.value === ones(node.width);
const areOpposite = (a: Expr, b: Expr): boolean =>
  (a.op === "not" && a.args[0] === b) || (b.op === "not" && b.args[0] === a);

/** Folds constants and wiring in a graph of words, and makes equal expressions the same node. */
export class Simplifier {
  readonly #numbers = new Map<Expr | MemoryNode, number>();
  readonly #nodes = new Map<string, Expr>();
  /** How deeply rules have called each other. */
  #depth = 0;

  readonly simplify = rewriter<Expr>((node, args) => {
    if (node.op === "signal") return node;
    if (node.op === "const") return this.#constant(node.width, node.value);
    if (node.op === "read") return this.#shared(build.read(node.memory, args[0]));
    if (node.op === "slice") return this.#slice(args[0], node.lo, node.width);
    return node.width > wordBits ? this.#shared({ ...node, args }) : this.#make(node.op, node.width, args);
  });

  #numberOf(thing: Expr | MemoryNode): number {
    return cached(this.#numbers, thing, () => this.#numbers.size);
  }

  #shared(node: Expr): Expr {
    let key = `${node.op}${node.width}`;
    if (node.op === "const") key += `=${node.value}`;
    else if (node.op === "slice") key += `@${node.lo}`;
    else if (node.op === "read") key += `@${this.#numberOf(node.memory)}`;
    for (const arg of node.args) key += ` ${this.#numberOf(arg)}`;
    return cached(this.#nodes, key, () => node);
  }

  #constant(width: number, value: bigint): Expr {
    return this.#shared(build.constant(width, value));
  }

  #not(a: Expr): Expr {
    return this.#make("not", a.width, [a]);
  }

  #make(op: Operation["op"], width: number, args: readonly Expr[]): Expr {
    const values = args.flatMap((arg) => (arg.op === "const" ? [known(arg.value)] : []));
    if (values.length === args.length) return this.#constant(width, evaluate({ op, width, args }, values).bits);
    if (commutative.has(op) && args[0].op === "const") args = args.toReversed();
    if (this.#depth > 32) return this.#shared({ op, width, args });
    this.#depth++;
    const simpler =
      op === "cat"
        ? this.#cat(args)
        : op === "mux"
          ? this.#mux(args[0], args[1], args[2])
          : this.#rule(op, width, args[0], args[1]);
    this.#depth--;
    return simpler ?? this.#shared({ op, width, args });
  }

  #rule(op: Operation["op"], width: number, a: Expr, b: Expr): Expr | undefined {
    const zero = (): Expr => this.#constant(width, 0n);
    const full = (): Expr => this.#constant(width, ones(width));
    switch (op) {
      case "not":
        return a.op === "not" ? a.args[0] : undefined;
      case "and":
        if (isZero(b) || areOpposite(a, b)) return zero();
        if (isAllOnes(b) || a === b) return a;
        if (b.op === "sext" && b.args[0].width === 1) return this.#make("mux", width, [b.args[0], a, zero()]);
        return a.op === "sext" && a.args[0].width === 1 ? this.#make("mux", width, [a.args[0], b, zero()]) : undefined;
      case "or":
        return isAllOnes(b) || areOpposite(a, b) ? full() : isZero(b) || a === b ? a : undefined;
      case "xor":
        return isZero(b) ? a : isAllOnes(b) ? this.#not(a) : a === b ? zero() : undefined;
      case "add":
        return isZero(b) ? a : undefined;
      case "sub":
        return isZero(b) ? a : a === b ? zero() : undefined;
      case "mul":
        return isZero(b) ? b : build.isConstant(b, 1n) ? a : undefined;
      case "shl":
      case "shr":
      case "sra":
        return isZero(a) || isZero(b) ? a : undefined;
      case "eq":
        return a === b ? full() : b.op === "const" ? this.#equalsConstant(a, b.value) : undefined;
      case "lt":
        if (a === b || isZero(b) || isAllOnes(a)) return zero();
        return b.op === "const" && a.op === "cat" && isZero(a.args[0]) && bitLength(b.value) > a.width - a.args[0].width
          ? full()
          : undefined;
      case "any":
        return this.#not(this.#make("eq", 1, [a, this.#constant(a.width, 0n)]));
      case "parity":
        return a.width === 1 ? a : undefined;
      case "sext":
        return a.op === "sext" ? this.#make("sext", width, a.args) : undefined;
      default:
        return undefined;
    }
  }

  #equalsConstant(a: Expr, value: bigint): Expr | undefined {
    if (a.width === 1) return value === 1n ? a : this.#not(a);
    if (a.op === "not") return this.#make("eq", 1, [a.args[0], this.#constant(a.width, value ^ ones(a.width))]);
    if (a.op !== "cat") return undefined;
    const fixed = build.partsOf(a).find(({ node }) => node.op === "const");
    if (fixed === undefined) return undefined;
    if (!build.isConstant(fixed.node, bitsOf(value, fixed.lo, fixed.node.width))) return this.#constant(1, 0n);
    const others = build
      .partsOf(a)
      .filter(({ lo }) => lo !== fixed.lo)
      .reverse();
    const width = a.width - fixed.node.width;
    const wanted = others.map(({ node, lo }) => this.#constant(node.width, bitsOf(value, lo, node.width)));
    return this.#make("eq", 1, [
      this.#make(
        "cat",
        width,
        others.map(({ node }) => node),
      ),
      this.#make("cat", width, wanted),
    ]);
  }

  #mux(condition: Expr, ifOne: Expr, ifZero: Expr): Expr | undefined {
    const { width } = ifOne;
    if (condition.op === "const") return condition.value === 1n ? ifOne : ifZero;
    if (ifOne === ifZero) return ifOne;
    if (condition.op === "not") return this.#make("mux", width, [condition.args[0], ifZero, ifOne]);
    if (ifOne.op === "mux" && ifOne.args[0] === condition)
      return this.#make("mux", width, [condition, ifOne.args[1], ifZero]);
    if (ifZero.op === "mux" && ifZero.args[0] === condition)
      return this.#make("mux", width, [condition, ifOne, ifZero.args[2]]);
    if (width === 1 && ifOne.op === "const" && ifZero.op === "const")
      return ifOne.value === 1n ? condition : this.#not(condition);
    return undefined;
  }

  #slice(a: Expr, lo: number, width: number): Expr {
    if (width === a.width) return a;
    if (a.width > wordBits || this.#depth > 32) return this.#shared({ op: "slice", width, args: [a], lo });
    this.#depth++;
    const simpler = this.#sliceRule(a, lo, width);
    this.#depth--;
    return simpler ?? this.#shared({ op: "slice", width, args: [a], lo });
  }

  #sliceRule(a: Expr, lo: number, width: number): Expr | undefined {
    const [inner] = a.args;
    switch (a.op) {
      case "const":
        return this.#constant(width, bitsOf(a.value, lo, width));
      case "slice":
        return this.#slice(inner, a.lo + lo, width);
      case "not":
        return this.#not(this.#slice(inner, lo, width));
      case "sext": {
        const from = Math.min(lo, inner.width - 1);
        const part = this.#slice(inner, from, Math.min(width, inner.width - from));
        return part.width === width ? part : this.#make("sext", width, [part]);
      }
      case "cat": {
        const parts = build.partsOf(a).flatMap(({ node, lo: start }) => {
          const [from, to] = [Math.max(lo, start), Math.min(lo + width, start + node.width)];
          return from < to ? [this.#slice(node, from - start, to - from)] : [];
        });
        return parts.length > 3 ? undefined : parts.length === 1 ? parts[0] : this.#make("cat", width, parts.reverse());
      }
      default:
        return undefined;
    }
  }

  #cat(args: readonly Expr[]): Expr {
    const parts: Expr[] = [];
    for (const part of args.flatMap((arg) => (arg.op === "cat" && arg.args.length <= 3 ? arg.args : [arg]))) {
      const joined = parts.length === 0 ? undefined : this.#joined(parts[parts.length - 1], part);
      if (joined === undefined) parts.push(part);
      else parts[parts.length - 1] = joined;
    }
    return parts.length === 1 ? parts[0] : this.#shared(build.cat(parts));
  }

  /** Two neighbours in a concatenation as one node, if there is one. */
  #joined(high: Expr, low: Expr): Expr | undefined {
    const width = high.width + low.width;
    if (high.op === "const" && low.op === "const")
      return this.#constant(width, (high.value << BigInt(low.width)) | low.value);
    if (high.op === "slice" && low.op === "slice" && high.args[0] === low.args[0] && high.lo === low.lo + low.width) {
      return this.#slice(low.args[0], low.lo, width);
    }
    const repeated = high.op === "sext" ? high.args[0] : high;
    return repeated.width === 1 && repeated === this.#slice(low, low.width - 1, 1)
      ? this.#make("sext", width, [low])
      : undefined;
  }
}

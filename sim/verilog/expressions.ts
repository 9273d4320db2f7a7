// Operands have the width of their result, or stand where Verilog sizes them alone, so no context can widen them.
import type { Expr, Operation } from "../netlist/expression.ts";
import { entry, postOrder } from "../netlist/walk.ts";
import { dimension, literal, partSelect } from "./code.ts";
import type { Symbols } from "./symbols.ts";

interface Text {
  readonly text: string;
  /** What binds it: `name` can take a part select, `atom` and `unary` need no brackets, the rest are operators. */
  readonly form: string;
}

const operators: Partial<Record<Expr["op"], string>> = {
  and: "&",
  or: "|",
  xor: "^",
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  rem: "%",
  shl: "<<",
  shr: ">>",
};
const wireNames: Partial<Record<Expr["op"], string>> = {
  add: "sum",
  sub: "difference",
  mul: "product",
  div: "quotient",
  rem: "remainder",
  mux: "choice",
  cat: "joined",
  shl: "shifted",
  shr: "shifted",
  sra: "shifted",
};
const chaining = new Set(["&", "|", "^", "+", "&&", "||"]);
const costly = new Set<Expr["op"]>(["mul", "div", "rem", "read"]);
/** In characters: a shared value up to the first is repeated, and an operand past the second gets a wire. */
const [shortText, longText, longChoice] = [32, 160, 2000];

const atom = (text: string): Text => ({ text, form: "atom" });
const isPrimary = ({ form }: Text): boolean => form === "name" || form === "atom";
const bracketed = (value: Text): string =>
  isPrimary(value) || value.form === "unary" ? value.text : `(${value.text})`;
const unary = (operator: string, value: Text, form = "unary"): Text => ({
  text: operator + (isPrimary(value) ? value.text : `(${value.text})`),
  form,
});
const binary = (a: Text, operator: string, b: Text): Text => ({
  text: `${a.form === operator && chaining.has(operator) ? a.text : bracketed(a)} ${operator} ${bracketed(b)}`,
  form: operator,
});

/** Writes legalized expressions, nested. What is shared, long or sliced gets a wire of its own. */
export class ExpressionWriter {
  /** The declarations of those wires, each before its uses. */
  readonly wires: string[] = [];
  readonly #texts = new Map<Expr, Text>();

  constructor(
    private readonly symbols: Symbols,
    roots: readonly Expr[],
    /** Roots that `always @*` reads. It would wait on every entry of a memory, so those reads get wires. */
    sensed: readonly Expr[],
  ) {
    const nodes = postOrder(roots);
    const uses = new Map<Expr, number>();
    for (const node of [...roots, ...nodes.flatMap(({ args }) => args)]) uses.set(node, (uses.get(node) ?? 0) + 1);
    const sensedReads = new Set<Expr>(postOrder(sensed).filter(({ op }) => op === "read"));
    for (const node of nodes) {
      const written = this.#write(node);
      this.#texts.set(node, written);
      const isShared = entry(uses, node) > 1 && (written.text.length > shortText || costly.has(node.op));
      const isWiring = node.op === "const" || (node.op === "slice" && node.args[0].op === "signal");
      if ((isShared && !isWiring) || sensedReads.has(node)) this.#named(node);
    }
  }

  textOf(root: Expr): string {
    return entry(this.#texts, root).text;
  }

  #named(node: Expr): Text {
    const written = entry(this.#texts, node);
    if (written.form === "name") return written;
    const kind = node.op === "read" ? `${this.symbols.nameOf(node.memory)}_entry` : wireNames[node.op];
    const name = this.symbols.fresh(`_${kind ?? (node.width === 1 ? "flag" : "bits")}`);
    this.wires.push(`wire ${dimension(node.width)}${name} = ${written.text};`);
    this.#texts.set(node, { text: name, form: "name" });
    return entry(this.#texts, node);
  }

  #operand(node: Expr): Text {
    const written = entry(this.#texts, node);
    return written.text.length > longText || written.text.includes("\n") ? this.#named(node) : written;
  }

  /** Some tools widen the arithmetic in an index, but never inside braces. */
  #index(node: Expr): string {
    const index = this.#operand(node);
    return isPrimary(index) ? index.text : `{${index.text}}`;
  }

  #write(node: Expr): Text {
    switch (node.op) {
      case "const":
        return atom(literal(node.width, node.value));
      case "signal":
        return { text: this.symbols.nameOf(node), form: "name" };
      case "read":
        return atom(`${this.symbols.nameOf(node.memory)}[${this.#index(node.args[0])}]`);
      case "slice": {
        const [whole] = node.args;
        const [vector, place] = whole.args;
        if (whole.op === "shr" && node.lo === 0 && node.width === 1 && 2 ** place.width === vector.width)
          return atom(`${this.#named(vector).text}[${this.#index(place)}]`);
        return atom(this.#named(whole).text + partSelect(node.lo, node.width));
      }
      default:
        return this.#operation(node);
    }
  }

  #operation(node: Operation): Text {
    const { op, width, args } = node;
    const operand = (index: number): Text => this.#operand(args[index]);
    switch (op) {
      case "not": {
        const [inner] = args;
        const isTest = inner.op === "eq" || inner.op === "lt" || inner.op === "slt";
        return isTest && operand(0).form !== "name"
          ? this.#comparison(inner, true)
          : unary(width === 1 ? "!" : "~", operand(0));
      }
      case "eq":
      case "lt":
      case "slt":
        return this.#comparison(node, false);
      case "any":
      case "parity":
        return unary(op === "any" ? "|" : "^", operand(0), "reduction");
      case "sext":
        return atom(`{${width}{${operand(0).text}}}`);
      case "cat":
        return atom(`{${args.map((part) => this.#operand(part).text).join(", ")}}`);
      case "sra":
        // In an unsigned context `>>>` would shift zeros in.
        return atom(`$unsigned($signed(${operand(0).text}) >>> ${this.#count(args[1])})`);
      case "shl":
      case "shr":
        return binary(operand(0), op === "shl" ? "<<" : ">>", atom(this.#count(args[1])));
      case "mux":
        return this.#choice(args);
      default: {
        if (op === "sub" && args[0].op === "const" && args[0].value === 0n) return unary("-", operand(1), "negation");
        const operator = operators[op] ?? op;
        return binary(
          operand(0),
          width === 1 && (op === "and" || op === "or") ? operator.repeat(2) : operator,
          operand(1),
        );
      }
    }
  }

  #count(node: Expr): string {
    return node.op === "const" ? String(node.value) : bracketed(this.#operand(node));
  }

  /** A chain of choices has an arm on each line. */
  #choice([condition, ifOne, ifZero]: readonly Expr[]): Text {
    const arm = `${bracketed(this.#operand(condition))} ? ${bracketed(this.#operand(ifOne))} :`;
    const rest = entry(this.#texts, ifZero);
    const goesOn = rest.form === "?" && rest.text.length < longChoice;
    return { text: goesOn ? `${arm}\n${rest.text}` : `${arm} ${bracketed(this.#operand(ifZero))}`, form: "?" };
  }

  #comparison({ op, args: [a, b] }: Expr, negated: boolean): Text {
    const side = (node: Expr, other: Expr): Text => {
      const label = this.symbols.labelFor(other, node);
      const written = label === undefined ? this.#operand(node) : atom(label);
      return op === "slt" ? atom(`$signed(${written.text})`) : written;
    };
    if (op === "eq") return binary(side(a, b), negated ? "!=" : "==", side(b, a));
    if (a.op === "const") return binary(side(b, a), negated ? "<=" : ">", side(a, b));
    return binary(side(a, b), negated ? ">=" : "<", side(b, a));
  }
}

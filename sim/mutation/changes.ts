import { ones } from "../netlist/bigint.ts";
import * as build from "../netlist/build.ts";
import type { Expr, Operation } from "../netlist/expression.ts";
import { postOrder, rewriter } from "../netlist/walk.ts";
import type { Site } from "./sites.ts";

/** One way to break a site. */
export interface Change {
  readonly kind: "inverted" | "stuck" | "operator";
  readonly text: string;
  /** The bits of the site's value that it may alter. */
  readonly bits: bigint;
  readonly stuckAt?: 0 | 1;
  readonly apply: () => Expr;
}

export function changesAt(site: Site): Change[] {
  const { kind, value, target } = site;
  if (value.width === 0) return [];
  if (kind === "reset") return [stuck(site, 0, 0)];
  const isCondition = kind !== "value" || ((target?.signal.width ?? value.width) === 1 && value.op !== "const");
  const inverted: Change = { kind: "inverted", text: "inverted", bits: 1n, apply: () => build.not(value) };
  return [
    ...(isCondition ? [inverted] : []),
    ...Array.from({ length: value.width }).flatMap((_, bit) => [stuck(site, bit, 0), stuck(site, bit, 1)]),
    ...(kind === "pattern" ? [] : operatorChanges(value, isCondition)),
  ];
}

/** A signal of one bit has no bit numbers, but another configuration may make it wider. */
export const atAnyWidth = (text: string): string => (text.startsWith("bit 0 ") ? text.slice("bit 0 ".length) : text);

function stuck({ value, target }: Site, bit: number, stuckAt: 0 | 1): Change {
  const { width } = value;
  const bits = 1n << BigInt(bit);
  const which = (target?.signal.width ?? width) === 1 ? "" : `bit ${bit + (target?.lo ?? 0)} `;
  return {
    kind: "stuck",
    text: `${which}stuck at ${stuckAt}`,
    bits,
    stuckAt,
    apply: () =>
      stuckAt === 1
        ? build.or(value, build.constant(width, bits))
        : build.and(value, build.constant(width, ones(width) ^ bits)),
  };
}

/** Operators have no line of their own: they are numbered within the site, operands first. */
function operatorChanges(value: Expr, isInverted: boolean): Change[] {
  const counts = new Map<Expr["op"], number>();
  return postOrder([value]).flatMap((node) => {
    const ordinal = (counts.get(node.op) ?? 0) + 1;
    counts.set(node.op, ordinal);
    if (isInverted && node === value && (node.op === "eq" || node.op === "not")) return [];
    return replacementsFor(node).map(([effect, replacement]): Change => ({
      kind: node.op === "mux" || node.op === "eq" ? "inverted" : "operator",
      text: `${node.op}${ordinal === 1 ? "" : ` #${ordinal}`} ${effect}`,
      bits: ones(value.width),
      apply: () => rewriter<Expr>((at, args) => (at === node ? replacement : build.withArgs(at, args)))(value),
    }));
  });
}

function replacementsFor(node: Expr): [effect: string, replacement: Expr][] {
  const [a, b, c] = node.args;
  const swaps = (...ops: Operation["op"][]): [string, Expr][] =>
    ops.map((op) => [`became ${op}`, { op, width: node.width, args: node.args }]);
  switch (node.op) {
    case "and":
      return swaps("or");
    case "or":
      return swaps("and");
    case "xor":
      return swaps("or");
    case "add":
      return swaps("sub");
    case "sub":
    case "mul":
      return swaps("add");
    case "div":
      return swaps("rem");
    case "rem":
      return swaps("div");
    case "shl":
      return swaps("shr");
    case "shr":
      return swaps("shl");
    case "sra":
      return swaps("shr");
    case "parity":
      return swaps("any");
    case "lt":
    case "slt":
      return [
        ["became true for equal values", build.not(build.compare(node.op, b, a))],
        ...swaps(node.op === "lt" ? "slt" : "lt"),
      ];
    case "any":
      return a.width === 1 ? [] : [["became all", build.compare("eq", a, build.allOnes(a.width))]];
    case "sext":
      return [["became zext", build.zext(a, node.width)]];
    case "not":
      return [["removed", a]];
    case "eq":
      return [["became ne", build.not(node)]];
    case "mux":
      return [["has its condition inverted", build.mux(a, c, b)]];
    default:
      return [];
  }
}

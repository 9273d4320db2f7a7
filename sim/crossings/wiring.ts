import { isConstant, not, partsOf, slice, zeros } from "../netlist/build.ts";
import type { Expr } from "../netlist/expression.ts";
import type { Crossing } from "../netlist/module.ts";
import type { Circuit, FlipFlop } from "./circuit.ts";

/** Where one bit comes from, past wires and inverters: a source, a constant, or the first gate. */
export interface Wire {
  readonly node: Expr;
  readonly bit: number;
  readonly isInverted: boolean;
  /** The declarations on the way. */
  readonly crossings: readonly Crossing[];
}

export const wireAt = (node: Expr, bit = 0): Wire => ({ node, bit, isInverted: false, crossings: [] });

/** The wire's value, as an expression. */
export const valueOf = ({ node, bit, isInverted }: Wire): Expr =>
  isInverted ? not(slice(node, bit, 1)) : slice(node, bit, 1);

export function follow({ declared }: Circuit, from: Wire): Wire {
  let { node, bit, isInverted, crossings } = from;
  for (;;) {
    const [a, b, c] = node.args;
    const crossing = node.op === "or" ? declared.get(node) : undefined;
    if (crossing !== undefined) [node, crossings] = [a, [...crossings, crossing]];
    else if (node.op === "not") [node, isInverted] = [a, !isInverted];
    else if (node.op === "slice") [node, bit] = [a, bit + node.lo];
    else if (node.op === "sext") [node, bit] = [a, Math.min(bit, a.width - 1)];
    else if (node.op === "mux" && a.op === "const") node = isConstant(a, 1n) ? b : c;
    else if (node.op === "cat") {
      const part = partsOf(node).reduce((found, next) => (next.lo <= bit ? next : found));
      [node, bit] = [part.node, bit - part.lo];
    } else if ((node.op === "shl" || node.op === "shr") && b.op === "const") {
      bit += node.op === "shl" ? -Number(b.value) : Number(b.value);
      [node, bit] = bit >= 0 && bit < a.width ? [a, bit] : [zeros(1), 0];
    } else if (node.op === "or" && (isZero(a, bit) || isZero(b, bit))) node = isZero(a, bit) ? b : a;
    else return { node, bit, isInverted, crossings };
  }
}

/** Knows the zeros of `x.shl(1).or(d.zext(n))`, which is a shift register. */
function isZero(node: Expr, bit: number): boolean {
  const count = node.op === "shl" ? node.args[1] : undefined;
  return count?.op === "const" ? bit < count.value : isConstant(slice(node, bit, 1), 0n);
}

/** The input of one flip-flop bit: it takes `data` at an edge that finds all `guards` high. */
export interface Pin {
  readonly data: Wire;
  /** From its synchronous resets and its enables. */
  readonly guards: readonly Expr[];
}

export function pinOf(circuit: Circuit, { state, clocked }: FlipFlop, bit: number): Pin {
  const guards: Expr[] = [];
  let data = follow(circuit, wireAt(clocked.next, bit));
  const isIdle = (leg: Wire): boolean =>
    leg.node.op === "const" || (leg.node === state && leg.bit === bit && !leg.isInverted);
  while (data.node.op === "mux") {
    const [condition, ...legs] = data.node.args;
    const [ifOne, ifZero] = legs.map((node) => follow(circuit, { ...data, node }));
    if (!isIdle(ifOne) && !isIdle(ifZero)) break;
    guards.push(isIdle(ifOne) ? not(condition) : condition);
    data = isIdle(ifOne) ? ifZero : ifOne;
  }
  return { data, guards };
}

/** The terms of an OR, in either of its spellings. An OR of plain wires cannot glitch high. */
export function termsOf(circuit: Circuit, value: Expr): Wire[] {
  const terms: Wire[] = [];
  const seen = new Set<Expr>();
  const open = [wireAt(value)];
  for (const next of open) {
    const wire = follow(circuit, next);
    if (wire.node.op !== (wire.isInverted ? "and" : "or") || seen.has(wire.node)) terms.push(wire);
    else for (const node of wire.node.args) open.push({ ...wire, node });
    seen.add(wire.node);
  }
  return terms;
}

import { bitLength, bitsOf, ones } from "../netlist/bigint.ts";
import { partsOf } from "../netlist/build.ts";
import type { Expr } from "../netlist/expression.ts";
import type { Circuit, Source } from "./circuit.ts";

/** Some bits of a node, as a mask. */
export type Demand = readonly [node: Expr, bits: bigint];

export const allOf = (node: Expr): Demand => [node, ones(node.width)];

/** The bits of the sources that some bits depend on through logic. The search ends at nodes that `enters` refuses. */
export function sourcesOf(
  circuit: Circuit,
  roots: readonly Demand[],
  enters: (demand: Demand) => boolean = () => true,
): Map<Source, bigint> {
  const sources = new Map<Source, bigint>();
  const seen = new Map<Expr, bigint>();
  const found = (source: Source, bits: bigint): void => void sources.set(source, (sources.get(source) ?? 0n) | bits);
  const open = [...roots];
  for (const [node, wanted] of open) {
    const before = seen.get(node) ?? 0n;
    const bits = wanted & ~before;
    if (bits === 0n) continue;
    seen.set(node, before | bits);
    if (!enters([node, bits])) continue;
    const latched = circuit.latches.get(node);
    if (latched !== undefined) open.push([latched, bits]);
    else if (node.op === "read") found(node.memory, bits);
    else if (node.op === "signal" && (circuit.flipFlops.has(node) || circuit.ports.has(node))) found(node, bits);
    for (const demand of operandBits(node, bits)) open.push(demand);
  }
  return sources;
}

function operandBits(node: Expr, bits: bigint): Demand[] {
  const [a, b, c] = node.args;
  switch (node.op) {
    case "not":
    case "xor":
      return node.args.map((arg) => [arg, bits]);
    case "and":
    case "or": {
      const past = (other: Expr): bigint =>
        other.op !== "const" || other.unknown ? bits : bits & (node.op === "and" ? other.value : ~other.value);
      return [
        [a, past(b)],
        [b, past(a)],
      ];
    }
    case "mux":
      return a.op === "const" ? [[a.value === 1n ? b : c, bits]] : [allOf(a), [b, bits], [c, bits]];
    case "add":
    case "sub":
    case "mul":
      return node.args.map((arg) => [arg, ones(bitLength(bits))]);
    case "slice":
      return [[a, bits << BigInt(node.lo)]];
    case "cat":
      return partsOf(node).map((part) => [part.node, bitsOf(bits, part.lo, part.node.width)]);
    case "sext":
      return [[a, (bits & ones(a.width)) | (bits > ones(a.width) ? 1n << BigInt(a.width - 1) : 0n)]];
    case "shl":
    case "shr":
      if (b.op !== "const") return node.args.map(allOf);
      if (b.value >= a.width) return [];
      return [[a, node.op === "shl" ? bits >> b.value : (bits << b.value) & ones(a.width)]];
    default:
      return node.args.map(allOf);
  }
}

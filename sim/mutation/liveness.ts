import { bitLength, bitsOf, ones } from "../netlist/bigint.ts";
import { partsOf } from "../netlist/build.ts";
import type { Expr } from "../netlist/expression.ts";
import type { SourceLocation } from "../netlist/location.ts";
import { statementsOf, type BitRange, type Statement } from "../netlist/module.ts";
import type { ScopeFacts } from "./scope-facts.ts";
import type { Site } from "./sites.ts";

/** The bits of a site's value that matter. Memories and nets always do, as testbenches look into them. */
export function liveBitsAt({ live }: ScopeFacts, { value, target, governs }: Site): bigint {
  const liveIn = ({ signal, lo, width }: BitRange): bigint => bitsOf(live.get(signal) ?? 0n, lo, width);
  const matters = (statement: Statement): boolean =>
    statement.kind === "write" || (statement.kind === "assign" && liveIn(statement.target) !== 0n);
  if (target !== undefined) return liveIn(target);
  return governs === undefined || governs.some(matters) ? ones(value.width) : 0n;
}

/**
 * Finds the bits that can reach a test: through an output, or through the signals and assertions of a harness, which
 * is whatever lies outside the files under test.
 */
export function markLive(scopes: readonly ScopeFacts[], isUnderTest: (at: SourceLocation) => boolean): void {
  const [top] = scopes;
  for (const { declaration } of top.scope.signals)
    if (declaration.role === "output" || !isUnderTest(top.scope.module.at)) demand(top, declaration);
  for (const facts of scopes) {
    for (const statement of facts.scope.module.processes.flatMap(statementsOf))
      if (statement.kind === "assert" && !isUnderTest(statement.at)) demand(facts, statement.condition);
  }
  for (let grew = true; grew;) {
    grew = false;
    for (const facts of scopes) {
      for (const site of facts.sites) {
        const bits = liveBitsAt(facts, site);
        if (bits === 0n) continue;
        grew = demand(facts, site.value, bits) || grew;
        if (site.sampledBy !== undefined) grew = demand(facts, site.sampledBy.clock) || grew;
      }
    }
  }
}

/** Marks bits of a node, and all that they are made of. Returns whether any was new. */
function demand(start: ScopeFacts, root: Expr, wanted = ones(root.width)): boolean {
  if ((wanted & ~(start.live.get(root) ?? 0n)) === 0n) return false;
  const work: [ScopeFacts, Expr, bigint][] = [[start, root, wanted]];
  for (const [facts, node, bits] of work) {
    const before = facts.live.get(node) ?? 0n;
    const fresh = bits & ~before;
    if (fresh === 0n) continue;
    facts.live.set(node, before | fresh);
    const source = facts.sources.get(node);
    if (source !== undefined) work.push([source.facts, source.node, fresh]);
    for (const [arg, argBits] of operandBits(facts, node, fresh)) work.push([facts, arg, argBits]);
  }
  return true;
}

function operandBits({ fixed }: ScopeFacts, node: Expr, bits: bigint): [Expr, bigint][] {
  const [a, b, c] = node.args;
  const canBeOne = (arg: Expr): bigint => fixed(arg).bits | fixed(arg).unknown;
  const canBeZero = (arg: Expr): bigint => ~fixed(arg).bits;
  switch (node.op) {
    case "slice":
      return [[a, bits << BigInt(node.lo)]];
    case "cat":
      return partsOf(node).map((part) => [part.node, bitsOf(bits, part.lo, part.node.width)]);
    case "not":
    case "xor":
      return node.args.map((arg) => [arg, bits]);
    case "and":
    case "or": {
      const letsThrough = node.op === "and" ? canBeOne : canBeZero;
      return node.args.map((arg, index) => [arg, bits & letsThrough(node.args[1 - index])]);
    }
    case "add":
    case "sub":
    case "mul":
      return node.args.map((arg) => [arg, ones(bitLength(bits))]);
    case "mux":
      return [
        [a, 1n],
        [b, canBeOne(a) === 1n ? bits : 0n],
        [c, fixed(a).bits === 0n ? bits : 0n],
      ];
    default:
      return node.args.map((arg) => [arg, ones(arg.width)]);
  }
}

import type { Expr } from "../netlist/expression.ts";
import { cached, entry, rewriter } from "../netlist/walk.ts";
import { edgeBits, stepResult } from "./emit-step.ts";
import type { State } from "./passes/unify.ts";
import type { Program } from "./program.ts";

export const maxRegions = 16;

/** Values that are looked at together. */
export interface Region<T> {
  /** The bits of `step`'s result after which one of them may have changed. */
  readonly causes: number;
  readonly members: readonly T[];
}

/** Groups values by the clock edges that can change them, so that an edge costs only what its own domain shows. */
export function regionsOf<T>(
  { domains, clockInputs }: Program,
  values: readonly T[],
  wordsOf: (value: T) => Expr[],
): Region<T>[] {
  const bits = edgeBits(domains);
  const causesOfState = new Map<State | Expr, number>([...clockInputs].map((input) => [input, stepResult.clock]));
  for (const { domain, targets } of domains.runs) {
    for (const state of [...targets, ...domain.writes])
      causesOfState.set(state, (causesOfState.get(state) ?? 0) | entry(bits, domain.fired));
  }
  const causesOf = rewriter<number>((node, args) =>
    union([causesOfState.get(node.op === "read" ? node.memory : node) ?? 0, ...args]),
  );

  const groups = new Map<number, T[]>();
  for (const value of values) {
    const causes = union(wordsOf(value).map(causesOf));
    cached(groups, (causes & stepResult.clock) === 0 ? causes | stepResult.loaded : stepResult.clock, () => []).push(
      value,
    );
  }
  const regions = [...groups].map(([causes, members]) => ({ causes, members }));
  const small = regions.sort((a, b) => b.members.length - a.members.length).splice(maxRegions - 1);
  if (small.length === 0) return regions;
  return [
    ...regions,
    { causes: union(small.map(({ causes }) => causes)), members: small.flatMap(({ members }) => members) },
  ];
}

const union = (masks: readonly number[]): number => masks.reduce((all, mask) => all | mask, 0);

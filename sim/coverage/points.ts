import { bitsOf, ones } from "../netlist/bigint.ts";
import { compare, constant, partsOf, slice } from "../netlist/build.ts";
import { allScopes, type Design, type Scope, type Trigger } from "../netlist/design.ts";
import type { Expr, SignalNode } from "../netlist/expression.ts";
import type { SourceLine, SourceLocation } from "../netlist/location.ts";
import { statementsOf, type Branch, type ModuleNetlist } from "../netlist/module.ts";
import { entry } from "../netlist/walk.ts";
import { armName, skipName } from "./arm-names.ts";
import type { FixedBits } from "./constants.ts";
import { impossibility } from "./impossible.ts";

export const pointKinds = ["branch", "state", "toggle", "cover"] as const;
export type PointKind = (typeof pointKinds)[number];

/** A thing to cover. Instances and configurations share the points that are equal in all these fields. */
export interface Point extends SourceLine {
  readonly kind: PointKind;
  readonly name: string;
  /** For a toggle point, which stands for up to `toggleWidth` bits of a signal: the lowest of them. */
  readonly lo?: number;
}

export const toggleWidth = 32;

export const keyOf = ({ kind, file, line, name, lo }: Point): string => JSON.stringify([kind, file, line, name, lo]);

/** A point that is hit whenever `hit` is high at the trigger. */
export interface EventPoint {
  readonly point: Point;
  readonly trigger: Trigger;
  readonly hit: Expr;
}

export interface TogglePoint {
  readonly point: Point;
  readonly value: Expr;
  /** The bits that are not constant. */
  readonly bits: number;
}

/** The branches that can be taken, the states that can be reached, and all the user's cover points. */
export function eventPoints(design: Design, fixed: FixedBits): EventPoint[] {
  const scopes = allScopes(design.top);
  const arms = armsOf(new Set(scopes.map(({ module }) => module)));
  const written = design.coverPoints.map(({ kind, trigger, hit, message, at }): EventPoint => {
    if (kind === "cover") return { point: { kind, ...at.source, name: message }, trigger, hit };
    const { branch, index } = entry(arms, at);
    const name = kind === "skip" ? skipName(branch) : armName(branch, index);
    return { point: { kind: "branch", ...at.source, name }, trigger, hit };
  });
  const isImpossible = impossibility(fixed);
  return [...written, ...scopes.flatMap(statePoints)].filter(
    ({ point, hit }) => point.kind === "cover" || !isImpossible(hit),
  );
}

export function togglePoints(design: Design, fixed: FixedBits): TogglePoint[] {
  const points: TogglePoint[] = [];
  for (const { module, signals } of allScopes(design.top)) {
    for (const { declaration, value } of signals) {
      const changing = fixed(value).unknown & ~undrivenBits(value);
      for (let lo = 0; lo < value.width; lo += toggleWidth) {
        const width = Math.min(toggleWidth, value.width - lo);
        const bits = Number(bitsOf(changing, lo, width));
        if (bits === 0) continue;
        const point: Point = { kind: "toggle", ...placeOf(declaration, module), name: declaration.name, lo };
        points.push({ point, value: slice(value, lo, width), bits });
      }
    }
  }
  return points;
}

const undrivenBits = (value: Expr): bigint =>
  partsOf(value)
    .filter(({ node }) => node.op === "const")
    .reduce((mask, { node, lo }) => mask | (ones(node.width) << BigInt(lo)), 0n);

function armsOf(modules: Iterable<ModuleNetlist>): Map<SourceLocation, { branch: Branch; index: number }> {
  const branches = [...modules]
    .flatMap(({ processes }) => processes.flatMap(statementsOf))
    .filter((statement) => statement.kind === "branch");
  return new Map(branches.flatMap((branch) => branch.arms.map(({ at }, index) => [at, { branch, index }] as const)));
}

/** One for each name of each register of an enumeration. */
function statePoints({ module, signals }: Scope): EventPoint[] {
  const registers = new Set(
    module.processes
      .filter(({ kind }) => kind !== "comb")
      .flatMap(statementsOf)
      .flatMap((statement) => (statement.kind === "assign" ? [statement.target.signal] : [])),
  );
  return signals
    .filter(({ declaration }) => registers.has(declaration))
    .flatMap(({ declaration, value }) =>
      [...(declaration.labels?.values ?? [])].map(([label, code]): EventPoint => ({
        point: { kind: "state", ...placeOf(declaration, module), name: `${declaration.name} = ${label}` },
        trigger: { kind: "settled" },
        hit: compare("eq", value, constant(value.width, code)),
      })),
    );
}

/** A port from a bundle that another file declares belongs to the module that has it, not to that file. */
function placeOf({ role, at }: SignalNode, module: ModuleNetlist): SourceLine {
  const isPort = role === "input" || role === "output" || role === "inout";
  return isPort && at.source.file !== module.at.source.file ? module.at.source : at.source;
}

import type { Expr, MemoryNode, SignalNode } from "./expression.ts";
import type { SourceLocation } from "./location.ts";
import type { Crossing, ModuleNetlist } from "./module.ts";

/**
 * A checked design with its hierarchy and wires dissolved: what the engines run. Its graph has no cycle, and its
 * only signal nodes are state (`inputs`, and each register's `state`), named by their paths.
 */
export interface Design {
  readonly top: Scope;
  readonly inputs: readonly SignalNode[];
  readonly registers: readonly Register[];
  readonly memories: readonly MemoryNode[];
  /** In source order: of two writes to one entry, the later wins. */
  readonly writes: readonly WritePort[];
  readonly assertions: readonly Assertion[];
  /** The engines ignore these; coverage turns them into counting registers. */
  readonly coverPoints: readonly CoverPoint[];
}

/** `settled` happens once at the end of each time step. What it writes must not feed the circuit. */
export type Trigger = { readonly kind: "rising" | "falling"; readonly clock: Expr } | { readonly kind: "settled" };

export interface Register {
  readonly state: SignalNode;
  /** A latch has none. */
  readonly clocked?: { readonly trigger: Trigger; readonly next: Expr };
  /** Written in every delta cycle in which `enable` is high, in place of `next`. */
  readonly load?: { readonly enable: Expr; readonly value: Expr };
  readonly at: SourceLocation;
}

export interface WritePort {
  readonly memory: MemoryNode;
  readonly trigger: Trigger;
  readonly enable: Expr;
  readonly address: Expr;
  readonly data: Expr;
  /** As wide as the data. */
  readonly mask: Expr;
  readonly at: SourceLocation;
}

export interface Assertion {
  readonly trigger: Trigger;
  readonly violated: Expr;
  readonly message: string;
  readonly path: string;
  readonly at: SourceLocation;
  /** Present when this is a net's check for contention. */
  readonly drivers?: readonly NetDriver[];
}

/** `value` and `mask` are as wide as the net. */
export interface NetDriver {
  readonly path: string;
  readonly at?: SourceLocation;
  readonly value: Expr;
  readonly mask: Expr;
}

export interface CoverPoint {
  /** `cover` is the user's point; `branch` an arm of a `when` or `match`; `skip` the path on which no arm runs. */
  readonly kind: "cover" | "branch" | "skip";
  readonly trigger: Trigger;
  readonly hit: Expr;
  readonly message: string;
  readonly path: string;
  readonly at: SourceLocation;
}

/** One instance, under the names that the user gave. */
export interface Scope {
  readonly name: string;
  readonly path: string;
  readonly module: ModuleNetlist;
  /** The ports in order, then the inner signals. */
  readonly signals: readonly NamedSignal[];
  readonly memories: ReadonlyMap<string, MemoryNode>;
  readonly children: readonly Scope[];
}

export interface NamedSignal {
  readonly path: string;
  readonly declaration: SignalNode;
  readonly value: Expr;
  /** The bits of a net that nothing drives: Z to the user, unknown to logic. */
  readonly floating?: Expr;
  /** The state through which a testbench drives a top-level input or, with `enable`, an inout. */
  readonly outside?: { readonly value: SignalNode; readonly enable?: SignalNode };
  readonly crossing?: Crossing;
}

/** A scope and all below it, parents first. */
export const allScopes = (scope: Scope): Scope[] => [scope, ...scope.children.flatMap(allScopes)];

/** A copy of the design with `map` applied to every expression that the engines evaluate. Scopes stay as they are. */
export function mapLogic(design: Design, map: (node: Expr) => Expr): Design {
  const on = (trigger: Trigger): Trigger =>
    trigger.kind === "settled" ? trigger : { kind: trigger.kind, clock: map(trigger.clock) };
  return {
    ...design,
    registers: design.registers.map(({ state, clocked, load, at }) => ({
      state,
      clocked: clocked === undefined ? undefined : { trigger: on(clocked.trigger), next: map(clocked.next) },
      load: load === undefined ? undefined : { enable: map(load.enable), value: map(load.value) },
      at,
    })),
    writes: design.writes.map((write) => ({
      ...write,
      trigger: on(write.trigger),
      enable: map(write.enable),
      address: map(write.address),
      data: map(write.data),
      mask: map(write.mask),
    })),
    assertions: design.assertions.map((check) => ({
      ...check,
      trigger: on(check.trigger),
      violated: map(check.violated),
    })),
  };
}

/** A copy of the design with `map` applied to every expression in it. */
export function mapDesign(design: Design, map: (node: Expr) => Expr): Design {
  const mapScope = (scope: Scope): Scope => ({
    ...scope,
    signals: scope.signals.map((signal) => ({
      ...signal,
      value: map(signal.value),
      floating: signal.floating === undefined ? undefined : map(signal.floating),
    })),
    children: scope.children.map(mapScope),
  });
  const top = mapScope(design.top);
  const logic = mapLogic(design, map);
  return {
    ...logic,
    top,
    assertions: logic.assertions.map((check) => ({
      ...check,
      drivers: check.drivers?.map((driver) => ({ ...driver, value: map(driver.value), mask: map(driver.mask) })),
    })),
    coverPoints: design.coverPoints.map(({ trigger, hit, ...point }) => ({
      ...point,
      trigger: trigger.kind === "settled" ? trigger : { kind: trigger.kind, clock: map(trigger.clock) },
      hit: map(hit),
    })),
  };
}

import type { Expr, MemoryNode, SignalNode } from "./expression.ts";
import type { SourceLocation } from "./location.ts";

/** One module, as its body described it. Its expressions read only its own signals and memories. */
export interface ModuleNetlist {
  readonly name: string;
  readonly ports: readonly Port[];
  /** Inner signals and nets, in order of declaration. */
  readonly signals: readonly SignalNode[];
  readonly memories: readonly MemoryNode[];
  readonly instances: readonly Instance[];
  readonly processes: readonly Process[];
  readonly drivers: readonly TriStateDriver[];
  readonly crossings: readonly Crossing[];
  readonly at: SourceLocation;
}

export interface Port {
  readonly signal: SignalNode;
  /** What an input takes when an instance leaves it unconnected. */
  readonly fallback?: bigint;
}

export interface Instance {
  readonly name: string;
  readonly module: ModuleNetlist;
  /**
   * The parent's side of each of the module's ports: a signal whose role is `instanceInput` or `instanceOutput`,
   * or, for an inout, nets or slices and concatenations of them.
   */
  readonly connections: readonly Expr[];
  readonly at: SourceLocation;
}

/** Some adjacent bits of a signal. */
export interface BitRange {
  readonly signal: SignalNode;
  readonly lo: number;
  readonly width: number;
}

export type Process = LevelProcess | ClockedProcess;

/**
 * A continuous assignment is a `comb` of one statement. Reads inside a `comb` see a signal's final value, whatever
 * the order of the statements. A `latch` keeps its old value on a path that does not assign.
 */
export interface LevelProcess {
  readonly kind: "comb" | "latch";
  readonly body: readonly Statement[];
  readonly at: SourceLocation;
}

/** Priority, for the registers that each affects: `asyncReset`, `asyncLoad`, `reset`, then the body. */
export interface ClockedProcess {
  readonly kind: "clocked";
  readonly clock: Expr;
  readonly edge: "rising" | "falling";
  readonly reset?: Expr;
  readonly asyncReset?: Expr;
  /** While `enable` is high, the registers that this body assigns follow it. */
  readonly asyncLoad?: { readonly enable: Expr; readonly body: readonly Statement[] };
  readonly body: readonly Statement[];
  readonly at: SourceLocation;
}

export type Statement = Assignment | MemoryWrite | Branch | Check;

export interface Assignment {
  readonly kind: "assign";
  readonly target: BitRange;
  readonly value: Expr;
  readonly at: SourceLocation;
}

export interface MemoryWrite {
  readonly kind: "write";
  readonly memory: MemoryNode;
  readonly address: Expr;
  readonly data: Expr;
  /** One bit for each equal lane of the data. */
  readonly mask?: Expr;
  readonly at: SourceLocation;
}

/** The first arm whose condition holds runs. Only the last arm may have no condition. */
export interface Branch {
  readonly kind: "branch";
  readonly arms: readonly Arm[];
  /** Set by `match`: the value that the arms' patterns test. */
  readonly subject?: Expr;
}

export interface Arm {
  readonly condition?: Expr;
  /** The condition again, as patterns on the branch's subject. */
  readonly patterns?: readonly BitPattern[];
  readonly body: readonly Statement[];
  readonly at: SourceLocation;
}

/** Matches a value that equals `value` in the bits set in `care`. */
export interface BitPattern {
  readonly value: bigint;
  readonly care: bigint;
}

/** Sampled on the edge in a clocked process, unless it is in reset; elsewhere, once each time step has settled. */
export interface Check {
  readonly kind: "assert" | "cover";
  readonly condition: Expr;
  readonly message: string;
  readonly at: SourceLocation;
}

export interface TriStateDriver {
  readonly target: BitRange;
  readonly value: Expr;
  readonly enable: Expr;
  readonly at: SourceLocation;
}

/** The designer's statement that a value from another clock domain may enter `signal`. */
export interface Crossing {
  readonly signal: SignalNode;
  readonly kind: "gray" | "held" | "waived";
  readonly reason: string;
  readonly at: SourceLocation;
}

/** The bits that an assignable expression stands for, lowest first. */
export function rangesOf(node: Expr, lo = 0, width = node.width): BitRange[] {
  if (width <= 0) return [];
  if (node.op === "signal") return [{ signal: node, lo, width }];
  if (node.op === "slice") return rangesOf(node.args[0], node.lo + lo, width);
  if (node.op !== "cat") throw new Error(`deltawire: internal error, "${node.op}" cannot be driven.`);
  let start = 0;
  return node.args.toReversed().flatMap((part) => {
    const from = Math.max(lo - start, 0);
    const to = Math.min(lo + width - start, part.width);
    start += part.width;
    return rangesOf(part, from, to - from);
  });
}

/** Every statement of a body, with those inside its branches. */
export function allStatements(body: readonly Statement[], found: Statement[] = []): Statement[] {
  for (const statement of body) {
    found.push(statement);
    if (statement.kind === "branch") for (const arm of statement.arms) allStatements(arm.body, found);
  }
  return found;
}

/** Every statement of a process. */
export const statementsOf = (process: Process): Statement[] =>
  allStatements(process.body, process.kind === "clocked" ? allStatements(process.asyncLoad?.body ?? []) : []);

/** `path.name`, with the bits if they are not the whole signal. */
export function describeRange(path: string, { signal, lo, width }: BitRange): string {
  const bits = width === signal.width ? "" : width === 1 ? `[${lo}]` : `[${lo + width - 1}:${lo}]`;
  return `${path}.${signal.name}${bits}`;
}

// Divides a module's processes into Verilog's `assign`s and `always` blocks.
import type { Lowered } from "../checks/lower-process.ts";
import type { Expr, MemoryNode, SignalNode } from "../netlist/expression.ts";
import type { SourceLocation } from "../netlist/location.ts";
import {
  allStatements,
  type Assignment,
  type BitRange,
  type ClockedProcess,
  type MemoryWrite,
  type ModuleNetlist,
  type Statement,
} from "../netlist/module.ts";
import { cached } from "../netlist/walk.ts";

export interface LevelBlock {
  readonly kind: "comb" | "latch";
  readonly body: readonly Statement[];
  readonly at: SourceLocation;
}

/** With `asyncReset`, every register in it has a reset value. With `load`, it has one register. */
export interface ClockedBlock extends Omit<ClockedProcess, "asyncLoad"> {
  readonly load?: { readonly enable: Expr; readonly target: BitRange; readonly value: Expr };
}

export type Block = Assignment | LevelBlock | ClockedBlock;

/** The assignments and writes that `keep` accepts, in their branches. */
export function pruned(body: readonly Statement[], keep: (leaf: Assignment | MemoryWrite) => boolean): Statement[] {
  return body.flatMap((statement): Statement[] => {
    if (statement.kind === "assign" || statement.kind === "write") return keep(statement) ? [statement] : [];
    if (statement.kind !== "branch") return [];
    const arms = statement.arms.map((arm) => ({ ...arm, body: pruned(arm.body, keep) }));
    while (arms.at(-1)?.body.length === 0) arms.pop();
    return arms.length === 0 ? [] : [{ ...statement, arms }];
  });
}

const statementsIn = (block: Block): Statement[] => (block.kind === "assign" ? [block] : allStatements(block.body));

/** The longest runs of bits that a block assigns. */
export function targetsOf(block: Block): BitRange[] {
  const bySignal = new Map<SignalNode, BitRange[]>();
  for (const statement of statementsIn(block))
    if (statement.kind === "assign") cached(bySignal, statement.target.signal, () => []).push(statement.target);
  return [...bySignal.values()].flatMap((ranges) => {
    const runs: BitRange[] = [];
    for (const range of ranges.sort((a, b) => a.lo - b.lo)) {
      const last = runs.at(-1);
      if (last === undefined || last.lo + last.width < range.lo) runs.push(range);
      else runs[runs.length - 1] = { ...last, width: Math.max(last.width, range.lo + range.width - last.lo) };
    }
    return runs;
  });
}

/** The values and conditions that a block without memory writes reads. */
export const readsOf = (block: Block): Expr[] =>
  statementsIn(block).flatMap((statement) => {
    if (statement.kind === "assign") return [statement.value];
    return statement.kind === "branch" ? statement.arms.flatMap(({ condition }) => condition ?? []) : [];
  });

/** Straight assignments of different signals need no `always`. */
export function combBlocks(body: readonly Statement[], at: SourceLocation): Block[] {
  const assignments = body.filter((statement) => statement.kind === "assign");
  const signals = new Set(assignments.map(({ target }) => target.signal));
  return signals.size === body.length ? assignments : [{ kind: "comb", body, at }];
}

const writesOf = (body: readonly Statement[]): MemoryWrite[] =>
  allStatements(body).filter((statement) => statement.kind === "write");

/** The clocked blocks that write each memory. */
export function writersOf<T extends Block>(blocks: readonly T[]): Map<MemoryNode, Set<T>> {
  const writers = new Map<MemoryNode, Set<T>>();
  for (const block of blocks)
    if (block.kind === "clocked")
      for (const { memory } of writesOf(block.body)) cached(writers, memory, () => new Set()).add(block);
  return writers;
}

export function blocksOf({ processes }: ModuleNetlist, lowered: Lowered): Block[] {
  const writers = writersOf(processes);
  const isShared = (leaf: Assignment | MemoryWrite): boolean =>
    leaf.kind === "write" && (writers.get(leaf.memory)?.size ?? 0) > 1;
  const loaded = loadedBlocks(processes, lowered);
  // Only within one block does the later of two writes win.
  const sharedWrites: (ClockedBlock & { body: Statement[] })[] = [];

  const blocks = processes.flatMap((process): Block[] => {
    if (process.kind !== "clocked") {
      const body = pruned(process.body, () => true);
      return process.kind === "comb" ? combBlocks(body, process.at) : [{ ...process, body }];
    }
    const { kind, clock, edge, reset, asyncReset, at } = process;
    const shared = pruned(process.body, isShared);
    const earlier = sharedWrites.find((other) => other.clock === clock && other.edge === edge);
    if (earlier !== undefined) earlier.body = earlier.body.concat(shared);
    else if (shared.length > 0) sharedWrites.push({ kind, clock, edge, at, body: shared });

    if (process.asyncLoad !== undefined) {
      const writes = pruned(process.body, (leaf) => leaf.kind === "write" && !isShared(leaf));
      return [...loaded(process), { kind, clock, edge, at, body: writes }];
    }
    const own = pruned(process.body, (leaf) => !isShared(leaf));
    if (asyncReset === undefined) return [{ kind, clock, edge, reset, at, body: own }];
    return [
      { kind, clock, edge, reset, asyncReset, at, body: pruned(own, isReset) },
      { kind, clock, edge, at, body: pruned(own, (leaf) => !isReset(leaf)) },
    ];
  });
  return [...blocks, ...sharedWrites].filter((block) => block.kind === "assign" || block.body.length > 0);
}

export const isReset = (leaf: Assignment | MemoryWrite): boolean =>
  leaf.kind === "assign" && leaf.target.signal.resetValue !== undefined;

/** A process with `asyncLoad` becomes a flip-flop for each of its registers, in the form that synthesis knows. */
function loadedBlocks(processes: ModuleNetlist["processes"], lowered: Lowered): (process: ClockedProcess) => Block[] {
  const registers = new Map<SourceLocation, Lowered["registers"]>();
  if (processes.some((process) => process.kind === "clocked" && process.asyncLoad !== undefined))
    for (const register of lowered.registers) cached(registers, register.segment.at, () => []).push(register);
  return ({ kind, clock, edge, body, asyncLoad }) =>
    [
      ...new Set(
        allStatements([...(asyncLoad?.body ?? []), ...body]).flatMap((each) => (each.kind === "assign" ? each.at : [])),
      ),
    ]
      .flatMap((at) => registers.get(at) ?? [])
      .map(({ segment: target, clocked, load }) => ({
        kind,
        clock,
        edge,
        at: target.at,
        load: load === undefined ? undefined : { ...load, target },
        body: [{ kind: "assign", target, value: clocked?.next ?? target.current, at: target.at }],
      }));
}

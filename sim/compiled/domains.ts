import { allOnes, and, compare, isConstant, mux, not, or, zeros } from "../netlist/build.ts";
import type { Design, Trigger } from "../netlist/design.ts";
import type { Expr, MemoryNode, SignalNode } from "../netlist/expression.ts";
import { cached, postOrder } from "../netlist/walk.ts";
import type { Layout } from "./layout.ts";
import { partition } from "./passes/partition.ts";
import { share } from "./passes/share.ts";
import type { Passes } from "./passes/switches.ts";
import type { Copy, Shared, State } from "./passes/unify.ts";
import { locate, type Words } from "./passes/words.ts";
import type { Store } from "./plan.ts";

/** All that one trigger sets off. */
export interface Domain {
  readonly stores: Store[];
  /** The lanes of the memories that it writes. */
  readonly writes: MemoryNode[];
}

interface Edge extends Domain {
  readonly clock: Expr;
  readonly kind: "rising" | "falling";
  /** Set by `sense` in the delta cycle of the edge. */
  readonly fired: SignalNode;
}

/** What one function does at an edge, once for each copy. Unless instances share it, there is one. */
export interface EdgeDomain extends Edge, Pick<Shared, "copies" | "baseOf"> {}

/** A domain as one of its copies runs it. */
export interface Run {
  readonly domain: EdgeDomain;
  readonly copy: Copy;
  /** Neither has what is handed in. */
  readonly targets: readonly SignalNode[];
  readonly reads: ReadonlySet<State>;
}

/** A memory write that waits until every domain has read the old contents. */
export interface PendingWrite {
  readonly flag: SignalNode;
  readonly index: SignalNode;
  /** A lane without a mask is written whole. */
  readonly lanes: readonly { readonly memory: MemoryNode; readonly data: SignalNode; readonly mask?: SignalNode }[];
}

/** A design as lists of stores, for the functions that make up a delta cycle. */
export interface Domains {
  /** Runs first: finds edges, and notes what level-triggered registers will load. */
  readonly sense: Store[];
  readonly edges: EdgeDomain[];
  /** In the order in which they run. */
  readonly runs: Run[];
  /** What each slot holds that is handed in to shared code. */
  readonly handedIn: ReadonlyMap<Expr, Expr>;
  readonly settled: Domain;
  readonly pendingWrites: PendingWrite[];
  /** Runs last, if `anyLoad` is set: makes the loads, and sets `loadChanged`. */
  readonly loads: Store[];
  readonly anyLoad: SignalNode;
  readonly loadChanged: SignalNode;
  /** Each clock as the last delta cycle saw it. */
  readonly lastLevels: Map<Expr, SignalNode>;
  readonly anyFailure: SignalNode;
  /** One for each of the design's assertions. */
  readonly failures: SignalNode[];
}

export interface Lowering {
  readonly layout: Layout;
  readonly passes: Passes;
  /** A value of the design, as simplified words. */
  words(node: Expr): Words;
  /** For a value built from such words. */
  simplify(node: Expr): Expr;
}

export function domainsOf(design: Design, lowering: Lowering): Domains {
  const { layout } = lowering;
  const sense: Store[] = [];
  const loads: Store[] = [];
  const settled: Domain = { stores: [], writes: [] };
  const edges = { rising: new Map<Expr, Edge>(), falling: new Map<Expr, Edge>() };
  const lastLevels = new Map<Expr, SignalNode>();
  const bit = (node: Expr): Expr => lowering.words(node)[0];

  /** Adds a store to a new slot, made whenever `condition` is high. */
  function note(stores: Store[], value: Expr, condition?: Expr, name?: string): SignalNode {
    const target = layout.newSlot(value.width, name);
    stores.push({ target, value: lowering.simplify(condition === undefined ? value : mux(condition, value, target)) });
    return target;
  }

  function domainOf(trigger: Trigger): Domain {
    if (trigger.kind === "settled") return settled;
    const given = bit(trigger.clock);
    const clock = given.op === "not" ? given.args[0] : given;
    const kind = (trigger.kind === "rising") === (clock === given) ? "rising" : "falling";
    return cached(edges[kind], clock, (): Edge => {
      const last = cached(lastLevels, clock, () => note(sense, clock));
      return {
        clock,
        kind,
        fired: note(sense, kind === "rising" ? and(not(last), clock) : and(last, not(clock))),
        stores: [],
        writes: [],
      };
    });
  }

  const enables = new Set(design.registers.flatMap(({ load }) => (load === undefined ? [] : [bit(load.enable)])));
  const isAnyLoading = [...enables].reduce(or, zeros(1));
  const loadGroups = new Map<Expr, { flag: SignalNode; changes: Expr[] }>();
  for (const { state, clocked, load } of design.registers) {
    const targets = layout.wordsOf(state);
    if (clocked !== undefined) {
      const { stores } = domainOf(clocked.trigger);
      lowering.words(clocked.next).forEach((value, index) => stores.push({ target: targets[index], value }));
    }
    if (load === undefined || isConstant(bit(load.enable), 0n)) continue;
    const enable = bit(load.enable);
    const { flag, changes } = cached(loadGroups, enable, () => ({
      flag: note(sense, enable, isAnyLoading),
      changes: [],
    }));
    lowering.words(load.value).forEach((word, index) => {
      const value = word.op === "const" ? word : note(sense, word, enable);
      loads.push({ target: targets[index], value: mux(flag, value, targets[index]) });
      changes.push(not(compare("eq", value, targets[index])));
    });
  }
  const anyLoad = note(sense, isAnyLoading);
  const changed = [...loadGroups.values()].map(({ flag, changes }) => mux(flag, changes.reduce(or), zeros(1)));
  const loadChanged = note(loads, changed.reduce(or, zeros(1)));

  const pendingWrites = design.writes.map(({ memory, trigger, enable, address, data, mask }): PendingWrite => {
    const { stores, writes } = domainOf(trigger);
    const { index, inRange } = locate(memory, lowering.words(address));
    const condition = and(bit(enable), inRange);
    writes.push(...layout.lanesOf(memory));
    const lanes = layout.lanesOf(memory).map((lane, word) => {
      const laneMask = lowering.words(mask)[word];
      const isWhole = isConstant(laneMask, allOnes(lane.width).value);
      return {
        memory: lane,
        data: note(stores, lowering.words(data)[word], condition, memory.name),
        mask: isWhole ? undefined : note(stores, laneMask, condition, memory.name),
      };
    });
    return {
      flag: note(stores, allOnes(1), condition, memory.name),
      index: note(stores, index, condition, memory.name),
      lanes,
    };
  });

  // Each assertion sets a flag of its own, and through an alias the flag that all share.
  const anyFailure = layout.newSlot(1);
  const failures = design.assertions.map(({ trigger, violated, path }) => {
    const { stores } = domainOf(trigger);
    const shared = layout.slotAt(layout.addressOf(anyFailure), 1, `${path}.assertion`);
    stores.push({ target: shared, value: lowering.simplify(mux(bit(violated), allOnes(1), shared)) });
    return note(stores, allOnes(1), bit(violated), shared.name);
  });

  const divided = divide([...edges.rising.values(), ...edges.falling.values()], design, lowering);
  return { sense, ...divided, settled, pendingWrites, loads, anyLoad, loadChanged, lastLevels, anyFailure, failures };
}

const unshared = { copies: [{ bases: [], own: new Map<State, State>() }], baseOf: new Map<State, number>() };

/** Divides the work of each edge among functions. Shared code comes last: the rest reads its old state, and feeds it. */
function divide(
  whole: readonly Edge[],
  { top }: Design,
  { layout, passes }: Lowering,
): Pick<Domains, "edges" | "runs" | "handedIn"> {
  const handedIn = new Map<Expr, Expr>();
  const edges = whole.flatMap((edge): EdgeDomain[] => {
    const { rest, shared } = share(edge.stores, top, layout, passes.shareAbove || Infinity);
    for (const { target, value } of shared.flatMap((each) => each.handedIn)) handedIn.set(target, value);
    const parts = passes.partition ? partition(rest) : [[...rest]];
    return [...parts.map((stores) => ({ stores, ...unshared })), ...shared].map((part) => ({ ...edge, ...part }));
  });
  const runs = edges.flatMap((domain) => {
    const isState = (state: State): boolean => "depth" in state || !handedIn.has(state);
    const targets = domain.stores.map(({ target }) => target).filter(isState);
    const reads = [...stateReadBy(domain.stores)].filter(isState);
    return domain.copies.map((copy) => ({
      domain,
      copy,
      targets: targets.map((target) => ownOf(copy, target)),
      reads: new Set(reads.map((state) => copy.own.get(state) ?? state)),
    }));
  });
  return { edges, runs, handedIn };
}

/** A copy's own register in the place of the first copy's. */
export function ownOf({ own }: Copy, word: SignalNode): SignalNode {
  const found = own.get(word);
  return found === undefined || "depth" in found ? word : found;
}

/** The state and the memory lanes that some stores read. */
export function stateReadBy(stores: readonly Store[]): Set<State> {
  const state = new Set<State>();
  for (const node of postOrder(stores.map(({ value }) => value))) {
    if (node.op === "signal") state.add(node);
    if (node.op === "read") state.add(node.memory);
  }
  return state;
}

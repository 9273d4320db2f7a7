import { allOnes, and, compare, isConstant, mux, not, or, zeros } from "../netlist/build.ts";
import type { Design, Trigger } from "../netlist/design.ts";
import type { Expr, MemoryNode, SignalNode } from "../netlist/expression.ts";
import { cached, postOrder } from "../netlist/walk.ts";
import type { Layout } from "./layout.ts";
import { partition } from "./passes/partition.ts";
import type { Passes } from "./passes/switches.ts";
import { locate, type Words } from "./passes/words.ts";
import type { Store } from "./plan.ts";

/** All that one trigger sets off. */
export interface Domain {
  readonly stores: Store[];
  /** The lanes of the memories that it writes. */
  readonly writes: MemoryNode[];
}

export interface EdgeDomain extends Domain {
  readonly clock: Expr;
  readonly kind: "rising" | "falling";
  /** Set by `sense` in the delta cycle of the edge. */
  readonly fired: SignalNode;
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
  const edges = { rising: new Map<Expr, EdgeDomain>(), falling: new Map<Expr, EdgeDomain>() };
  const lastLevels = new Map<Expr, SignalNode>();
  const bit = (node: Expr): Expr => lowering.words(node)[0];

  /** Adds a store to a new slot, made whenever `condition` is high. */
  function note(stores: Store[], value: Expr, condition?: Expr): SignalNode {
    const target = layout.newSlot(value.width);
    stores.push({ target, value: lowering.simplify(condition === undefined ? value : mux(condition, value, target)) });
    return target;
  }

  function domainOf(trigger: Trigger): Domain {
    if (trigger.kind === "settled") return settled;
    const given = bit(trigger.clock);
    const clock = given.op === "not" ? given.args[0] : given;
    const kind = (trigger.kind === "rising") === (clock === given) ? "rising" : "falling";
    return cached(edges[kind], clock, (): EdgeDomain => {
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
        data: note(stores, lowering.words(data)[word], condition),
        mask: isWhole ? undefined : note(stores, laneMask, condition),
      };
    });
    return { flag: note(stores, allOnes(1), condition), index: note(stores, index, condition), lanes };
  });

  // Each assertion sets a flag of its own, and through an alias the flag that all share.
  const anyFailure = layout.newSlot(1);
  const failures = design.assertions.map(({ trigger, violated }) => {
    const { stores } = domainOf(trigger);
    const shared = layout.slotAt(layout.addressOf(anyFailure), 1);
    stores.push({ target: shared, value: lowering.simplify(mux(bit(violated), allOnes(1), shared)) });
    return note(stores, allOnes(1), bit(violated));
  });

  const all = [...edges.rising.values(), ...edges.falling.values()].flatMap((domain) =>
    lowering.passes.partition ? partition(domain.stores).map((stores) => ({ ...domain, stores })) : [domain],
  );
  return { sense, edges: all, settled, pendingWrites, loads, anyLoad, loadChanged, lastLevels, anyFailure, failures };
}

/** The state and the memory lanes that some stores read. */
export function stateReadBy(stores: readonly Store[]): Set<SignalNode | MemoryNode> {
  const state = new Set<SignalNode | MemoryNode>();
  for (const node of postOrder(stores.map(({ value }) => value))) {
    if (node.op === "signal") state.add(node);
    if (node.op === "read") state.add(node.memory);
  }
  return state;
}

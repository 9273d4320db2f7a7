import { allOnes, and, isConstant, mux, not } from "../netlist/build.ts";
import type { Design, Trigger } from "../netlist/design.ts";
import type { Expr, MemoryNode, SignalNode } from "../netlist/expression.ts";
import { cached, postOrder } from "../netlist/walk.ts";
import { loadsOf, type Loads } from "./loads.ts";
import { noter, type Lowering } from "./lowering.ts";
import { partition } from "./passes/partition.ts";
import { share } from "./passes/share.ts";
import type { Copy, Shared, State } from "./passes/unify.ts";
import { locate } from "./passes/words.ts";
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
export interface Domains extends Loads {
  /** Runs first, and finds the edges. */
  readonly sense: Store[];
  readonly edges: EdgeDomain[];
  /** Domain by domain and copy by copy, which is the order in which they run. */
  readonly runs: Run[];
  /** What each slot holds that is handed in to shared code. */
  readonly handedIn: ReadonlyMap<Expr, Expr>;
  readonly settled: Domain;
  readonly pendingWrites: PendingWrite[];
  /** Each clock as the last delta cycle saw it. */
  readonly lastLevels: Map<Expr, SignalNode>;
  readonly anyFailure: SignalNode;
  /** One for each of the design's assertions. */
  readonly failures: SignalNode[];
}

export function domainsOf(design: Design, lowering: Lowering): Domains {
  const { layout } = lowering;
  const sense: Store[] = [];
  const settled: Domain = { stores: [], writes: [] };
  const edges = { rising: new Map<Expr, Edge>(), falling: new Map<Expr, Edge>() };
  const lastLevels = new Map<Expr, SignalNode>();
  const bit = (node: Expr): Expr => lowering.words(node)[0];

  const note = noter(lowering);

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

  for (const { state, clocked, load } of design.registers) {
    if (clocked === undefined) continue;
    const { stores } = domainOf(clocked.trigger);
    // An edge leaves a register in reset, so that the reset need act only once.
    const next = load?.value.op === "const" ? mux(load.enable, load.value, clocked.next) : clocked.next;
    lowering.words(next).forEach((value, index) => stores.push({ target: layout.wordsOf(state)[index], value }));
  }
  const loading = loadsOf(design, lowering);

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
  return {
    sense,
    ...divided,
    ...loading,
    settled,
    pendingWrites,
    lastLevels,
    anyFailure,
    failures,
  };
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

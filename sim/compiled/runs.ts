import type { Design } from "../netlist/design.ts";
import type { Expr, MemoryNode, SignalNode } from "../netlist/expression.ts";
import { postOrder } from "../netlist/walk.ts";
import type { Lowering } from "./lowering.ts";
import { partition } from "./passes/partition.ts";
import { share } from "./passes/share.ts";
import type { Copy, Shared, State } from "./passes/unify.ts";
import type { Store } from "./plan.ts";

/** All that one trigger sets off. */
export interface Domain {
  readonly stores: Store[];
  /** The lanes of the memories that it writes. */
  readonly writes: MemoryNode[];
}

export interface Edge extends Domain {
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

/** The functions that edges call, and their calls. */
export interface Runs {
  readonly edges: EdgeDomain[];
  /** Domain by domain and copy by copy, which is the order in which they run. */
  readonly runs: Run[];
  /** What each slot holds that is handed in to shared code. */
  readonly handedIn: ReadonlyMap<Expr, Expr>;
}

const unshared = { copies: [{ bases: [], own: new Map<State, State>() }], baseOf: new Map<State, number>() };

/** Divides the work of each edge among functions. Shared code comes last: the rest reads its old state, and feeds it. */
export function divide(whole: readonly Edge[], { top }: Design, { layout, passes }: Lowering): Runs {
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

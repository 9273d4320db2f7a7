import { allOnes, and, isConstant, mux, not } from "../netlist/build.ts";
import type { Design, Trigger } from "../netlist/design.ts";
import type { Expr, MemoryNode, SignalNode } from "../netlist/expression.ts";
import { cached } from "../netlist/walk.ts";
import { loadsOf, type Loads } from "./loads.ts";
import { noter, type Lowering } from "./lowering.ts";
import { locate } from "./passes/words.ts";
import type { Store } from "./plan.ts";
import { divide, type Domain, type Edge, type Runs } from "./runs.ts";

/** A memory write that waits until every domain has read the old contents. */
export interface PendingWrite {
  readonly flag: SignalNode;
  readonly index: SignalNode;
  /** A lane without a mask is written whole. */
  readonly lanes: readonly { readonly memory: MemoryNode; readonly data: SignalNode; readonly mask?: SignalNode }[];
}

/** A design as lists of stores, for the functions that make up a delta cycle. */
export interface Domains extends Loads, Runs {
  /** Runs first, and finds the edges. */
  readonly sense: Store[];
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

import { and, compare, isConstant, mux, not, or, zeros } from "../netlist/build.ts";
import type { Design } from "../netlist/design.ts";
import type { Expr, SignalNode } from "../netlist/expression.ts";
import { cached } from "../netlist/walk.ts";
import { noter, type Lowering } from "./lowering.ts";
import type { Store } from "./plan.ts";

/** What levels trigger: asynchronous resets and latches. */
export interface Loads {
  /** Notes what will be loaded, before any edge changes it. */
  readonly beforeLoads: Store[];
  /** Runs last in a delta cycle, if `anyLoad` is set: makes the loads, and sets `loadChanged`. */
  readonly loads: Store[];
  readonly anyLoad: SignalNode;
  readonly loadChanged: SignalNode;
  /** For a register with a constant load, the slot that says that it has had it. */
  readonly isHeld: ReadonlyMap<SignalNode, SignalNode>;
}

export function loadsOf({ registers }: Design, lowering: Lowering): Loads {
  const note = noter(lowering);
  const [beforeLoads, loads]: Store[][] = [[], []];
  const [lastEnables, isHeld] = [new Map<Expr, SignalNode>(), new Map<SignalNode, SignalNode>()];
  const rises = new Map<Expr, Expr>();
  const groups = new Map<Expr, Store[]>();
  for (const { state, load } of registers) {
    if (load === undefined) continue;
    const [enable] = lowering.words(load.enable);
    if (isConstant(enable, 0n)) continue;
    // A constant is loaded once, so a part that is held in reset costs nothing.
    const held = load.value.op === "const" ? cached(lastEnables, enable, () => note(beforeLoads, enable)) : undefined;
    if (held !== undefined) isHeld.set(state, held);
    const due = held === undefined ? enable : cached(rises, enable, () => lowering.simplify(and(enable, not(held))));
    const targets = lowering.layout.wordsOf(state);
    lowering.words(load.value).forEach((word, index) => {
      const value = word.op === "const" ? word : note(beforeLoads, word, due);
      cached(groups, due, () => []).push({ target: targets[index], value });
    });
  }

  const isAnyDue = [...groups.keys()].reduce(or, zeros(1));
  const changes = [...groups].map(([due, stores]) => {
    const flag = note(beforeLoads, due, isAnyDue);
    for (const { target, value } of stores) loads.push({ target, value: mux(flag, value, target) });
    return mux(flag, stores.map(({ target, value }) => not(compare("eq", value, target))).reduce(or), zeros(1));
  });
  const loadChanged = note(loads, changes.reduce(or, zeros(1)));
  return { beforeLoads, loads, anyLoad: note(beforeLoads, isAnyDue), loadChanged, isHeld };
}

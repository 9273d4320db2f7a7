import type { Expr, MemoryNode, SignalNode } from "../../netlist/expression.ts";
import { cached, postOrder } from "../../netlist/walk.ts";
import { unplacedSlot, wordBits, type Layout } from "../layout.ts";
import type { Store } from "../plan.ts";

export type State = SignalNode | MemoryNode;

/** One user of shared code. */
export interface Copy {
  /** The arguments of the code: how far this copy's state lies from the first copy's. */
  readonly bases: readonly number[];
  /** Its own state, in the place of the first copy's. */
  readonly own: ReadonlyMap<State, State>;
}

/** Stores that one function makes for several instances in turn. */
export interface Shared {
  /** Those of the first copy. */
  readonly stores: Store[];
  readonly copies: readonly Copy[];
  /** Which base moves a piece of state. What all copies have in common has none. */
  readonly baseOf: ReadonlyMap<State, number>;
  /** All in which the copies differ, and all that they read from outside. It must be stored before they run. */
  readonly handedIn: readonly Store[];
}

const maxBases = 16;
/** What is handed in runs on every edge, and may repeat shared logic. This much of it does no harm. */
const harmlessNodes = 2000;

const areSame = <T>(a: readonly T[], b: readonly T[]): boolean => a.every((each, index) => each === b[index]);
const isCommon = <T>(row: readonly T[]): boolean => row.every((each) => each === row[0]);

/** All about a node but its operands and its state. */
const isLike = (a: Expr, b: Expr): boolean =>
  a.op === b.op &&
  a.width === b.width &&
  a.args.length === b.args.length &&
  a.args.every(({ width }, index) => width === b.args[index].width) &&
  (a.op !== "const" || b.op !== "const" || a.value === b.value) &&
  (a.op !== "slice" || b.op !== "slice" || a.lo === b.lo);

/**
 * Walks the stores of several copies side by side, and keeps what they have in common. A row is one node of each copy.
 * Returns nothing if they differ too much.
 */
export function unify(
  lists: readonly (readonly Store[])[],
  isOwn: (state: State, copy: number) => boolean,
  layout: Layout,
): Shared | undefined {
  const rowOfState = new Map<State, readonly State[]>();
  const handedIn: Store[][] = lists.map(() => []);
  const known = new Map<Expr, { row: readonly Expr[]; node: Expr }[]>();
  const unfinished: { row: readonly Expr[]; args: Expr[] }[] = [];

  /** A piece of state may stand in one row only, or a store in place could overtake a read under another name. */
  function claim(row: readonly State[]): boolean {
    const earlier = rowOfState.get(row[0]);
    if (earlier !== undefined) return areSame(earlier, row);
    if (!row.every((state, copy) => isOwn(state, copy) && !rowOfState.has(state))) return false;
    for (const state of row) rowOfState.set(state, row);
    return true;
  }

  function handIn(row: readonly Expr[]): SignalNode {
    const slots = row.map(({ width }) => unplacedSlot(width));
    row.forEach((value, copy) => handedIn[copy].push({ target: slots[copy], value }));
    for (const slot of slots) rowOfState.set(slot, slots);
    return slots[0];
  }

  function build(row: readonly Expr[]): Expr {
    const [first] = row;
    if (!row.every((node) => isLike(first, node))) return handIn(row);
    if (first.op === "const") return first;
    if (isCommon(row) || first.args.some(({ width }) => width > wordBits)) return handIn(row);
    const state = row.flatMap((node): State[] =>
      node.op === "signal" ? [node] : node.op === "read" ? [node.memory] : [],
    );
    if (first.op === "signal") return claim(state) ? first : handIn(row);
    if (first.op === "read" && !claimMemory(state)) return handIn(row);
    const args: Expr[] = [];
    unfinished.push({ row, args });
    return { ...first, args };
  }

  function claimMemory(row: readonly State[]): boolean {
    const strides = row.map((lane) => ("depth" in lane ? `${layout.strideOf(lane)} ${lane.depth}` : ""));
    return isCommon(strides) && claim(row);
  }

  function nodeFor(row: readonly Expr[]): Expr {
    const candidates = cached(known, row[0], () => []);
    const found = candidates.find((candidate) => areSame(candidate.row, row));
    return found?.node ?? candidates[candidates.push({ row, node: build(row) }) - 1].node;
  }

  lists[0].forEach((_, index) => claim(lists.map((list) => list[index].target)));
  const stores = lists[0].map(({ target }, index) => ({
    target,
    value: nodeFor(lists.map((list) => list[index].value)),
  }));
  for (let next = unfinished.pop(); next !== undefined; next = unfinished.pop()) {
    const { row, args } = next;
    row[0].args.forEach((_, place) => args.push(nodeFor(row.map((node) => node.args[place]))));
  }

  const outside = postOrder(handedIn.flat().map(({ value }) => value)).length;
  if (outside > Math.max(harmlessNodes, (lists.length * known.size) / 2)) return undefined;
  // Copy by copy, so that one base moves them all.
  for (const slots of handedIn) {
    layout.allocate(8);
    for (const { target } of slots) layout.addressOf(target);
  }
  const located = locate([...new Set(rowOfState.values())], layout);
  return located === undefined ? undefined : { stores, handedIn: handedIn.flat(), ...located };
}

/** Gives one base to all the rows whose state lies the same distances apart. */
function locate(rows: readonly (readonly State[])[], layout: Layout): Pick<Shared, "copies" | "baseOf"> | undefined {
  const bases = new Map<string, { index: number; distances: number[] }>();
  const baseOf = new Map<State, number>();
  for (const row of rows) {
    const distances = row.map((state) => layout.addressOf(state) - layout.addressOf(row[0]));
    if (distances.some((distance) => distance < 0)) return undefined;
    if (distances.some((distance) => distance > 0))
      baseOf.set(row[0], cached(bases, distances.join(), () => ({ index: bases.size, distances })).index);
  }
  if (bases.size > maxBases) return undefined;
  const copies = rows[0].map((_, copy) => ({
    bases: [...bases.values()].map(({ distances }) => distances[copy]),
    own: new Map(rows.map((row) => [row[0], row[copy]])),
  }));
  return { copies, baseOf };
}

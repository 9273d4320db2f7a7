import type { Expr } from "../netlist/expression.ts";
import { cached, entry, postOrder } from "../netlist/walk.ts";
import { Heap } from "./heap.ts";
import { wordBits } from "./layout.ts";
import { isLeaf, isWorthBranching, maxBranchDepth } from "./passes/branch.ts";
import { placesFor } from "./passes/duplicate.ts";
import { orderStores } from "./passes/order-stores.ts";
import type { Passes } from "./passes/switches.ts";
import { operandsOf } from "./passes/words.ts";
import {
  commonPlace,
  knownIn,
  meet,
  type Block,
  type Branch,
  type Item,
  type Place,
  type Plan,
  type Store,
} from "./plan.ts";

/** Ranks are `step * stepSpan + serial`: the stores and their guards fix the steps, and all else slots in between. */
const stepSpan = 2 ** 26;

export interface Tuning {
  readonly passes: Passes;
  /** How often a condition is high when a block runs: a guess, or a measurement. */
  readonly likelihood: (condition: Expr, block: Block) => number;
  /** What a mispredicted branch costs, in operations. */
  readonly missCost: number;
}

interface Task {
  readonly node: Expr;
  readonly height: number;
  /** Users that have not been placed. */
  waiting: number;
  /** Copies of this node that have not been placed. */
  unplaced: number;
  readonly uses: Item[];
}

/** Muxes of one block and one condition, which wait in the hope of sharing a branch. */
interface MuxGroup {
  readonly block: Block;
  readonly condition: Expr;
  readonly members: { readonly task: Task; readonly place: Place }[];
}

/**
 * Turns stores into code. Each store's mux tree becomes guards around plain stores, merged by condition. Then, from
 * users to operands, every other node goes into the deepest block that covers its uses.
 */
export const schedule = (stores: readonly Store[], tuning: Tuning): Plan => new Scheduler(tuning).run(stores);

class Scheduler {
  readonly #body: Block = { items: [], depth: 0, weight: 1 };
  readonly #blocks = [this.#body];
  readonly #tasks = new Map<Expr, Task>();
  readonly #ready: Task[] = [];
  readonly #branches = new Map<Block, Map<Expr, Branch[]>>();
  readonly #groups = new Map<Block, Map<Expr, MuxGroup>>();
  readonly #groupQueue = new Heap<MuxGroup>();
  readonly #storesTo = new Map<Expr, Item[]>();
  #serial = 0;
  #step = 2 ** 26;

  constructor(private readonly tuning: Tuning) {}

  run(given: readonly Store[]): Plan {
    const stores = this.tuning.passes.orderStores ? orderStores(given) : given;
    for (const node of postOrder(stores.map(({ value }) => value))) {
      if (node.width > wordBits) continue;
      this.#tasks.set(node, { node, height: this.#tasks.size, waiting: 0, unplaced: 0, uses: [] });
      for (const operand of operandsOf(node)) this.#task(operand).waiting++;
    }
    for (const { value } of stores) this.#task(value).waiting++;
    this.#guard(stores, this.#body);
    for (const { value } of stores) this.#release(value);

    for (;;) {
      for (let task = this.#ready.pop(); task !== undefined; task = this.#ready.pop()) this.#place(task);
      const group = this.#groupQueue.pop();
      if (group === undefined) break;
      this.#placeGroup(group);
    }
    const readsKept = this.#keepOldValues();
    for (const { items } of this.#blocks) items.sort((a, b) => b.rank - a.rank);
    return { body: this.#body, readsKept };
  }

  #task(node: Expr): Task {
    return entry(this.#tasks, node);
  }

  /** A place just ahead of `place`, and ahead of all that was put there before. */
  #before({ block, rank }: Place): Place {
    return { block, rank: Math.floor(rank / stepSpan) * stepSpan + ++this.#serial };
  }

  #atEnd(block: Block): Place {
    return { block, rank: --this.#step * stepSpan };
  }

  #add<T extends Item>(item: T, operands: readonly Expr[]): T {
    item.block.items.push(item);
    for (const operand of operands) if (operand.op !== "const") this.#task(operand).uses.push(item);
    return item;
  }

  #addBranch({ block, rank }: Place, condition: Expr): Branch {
    const branch = this.#add<Branch>({ kind: "branch", block, rank, condition, arms: [] }, [condition]);
    const high = this.tuning.likelihood(condition, block);
    for (const share of [1 - high, high])
      branch.arms.push({ items: [], parent: branch, depth: block.depth + 1, weight: block.weight * share });
    this.#blocks.push(...branch.arms);
    this.#branchesOn(block, condition).push(branch);
    return branch;
  }

  #branchesOn(block: Block, condition: Expr): Branch[] {
    return cached(
      cached(this.#branches, block, () => new Map<Expr, Branch[]>()),
      condition,
      () => [],
    );
  }

  /** Adds stores to the end of a block. Those whose values are muxes on one condition may go into a branch. */
  #guard(stores: readonly Store[], block: Block): void {
    const canBranch = (value: Expr): boolean =>
      this.tuning.passes.branch && value.op === "mux" && this.#task(value).waiting === 1;
    const groups = new Map<Expr | Store, Store[]>();
    for (const store of stores) {
      let { value } = store;
      while (canBranch(value)) {
        const level = knownIn(block, value.args[0]);
        if (level === undefined) break;
        value = value.args[2 - level];
      }
      if (value === store.target) continue;
      const key = canBranch(value) && block.depth < maxBranchDepth ? value.args[0] : store;
      cached(groups, key, () => []).push({ target: store.target, value });
    }
    for (const [condition, group] of groups) {
      if (
        "op" in condition &&
        (this.tuning.missCost === 0 ||
          this.#isWorthBranching(
            group.map(({ value }) => value),
            block,
          ))
      ) {
        this.#addBranch(this.#atEnd(block), condition).arms.forEach((arm, level) =>
          this.#guard(
            group.map(({ target, value }) => ({ target, value: value.args[2 - level] })),
            arm,
          ),
        );
        continue;
      }
      for (const { target, value } of group) {
        cached(this.#storesTo, target, () => []).push(
          this.#add({ kind: "store", ...this.#atEnd(block), target, value }, [value]),
        );
      }
    }
  }

  #isWorthBranching(muxes: readonly Expr[], block: Block): boolean {
    const { likelihood, missCost } = this.tuning;
    return isWorthBranching(muxes, likelihood(muxes[0].args[0], block), missCost, (node) => this.#task(node).waiting);
  }

  #release(node: Expr): void {
    const task = this.#task(node);
    if (--task.waiting === 0 && !isLeaf(node)) this.#ready.push(task);
  }

  #place(task: Task): void {
    const { node, uses } = task;
    const places = uses.length === 0 ? [] : this.tuning.passes.duplicate ? placesFor(uses) : [commonPlace(uses)];
    task.unplaced = places.length + 1;
    for (const place of places) {
      if (node.op !== "mux" || !this.tuning.passes.branch || place.block.depth >= maxBranchDepth)
        this.#compute(task, place);
      else if (!this.#joinedBranch(task, place)) this.#defer(task, place);
    }
    this.#placed(task);
  }

  #placed(task: Task): void {
    if (--task.unplaced === 0) for (const operand of operandsOf(task.node)) this.#release(operand);
  }

  #compute(task: Task, place: Place): void {
    this.#add({ kind: "compute", ...this.#before(place), node: task.node }, operandsOf(task.node));
    this.#placed(task);
  }

  /** Lets a branch that is there already choose the mux's operand. */
  #joinedBranch(task: Task, place: Place): boolean {
    const { node } = task;
    const copy = (at: Place, level: number): void => {
      const from = node.args[2 - level];
      this.#add({ kind: "copy", ...at, node, from }, [from]);
    };
    const level = knownIn(place.block, node.args[0]);
    if (level !== undefined) copy(this.#before(place), level);
    else {
      const branch = this.#branchesOn(place.block, node.args[0]).findLast(({ rank }) => rank >= place.rank);
      if (branch === undefined) return false;
      branch.arms.forEach((block, armLevel) => {
        // First in the arm, ahead of its stores; but last if that lets a chain of muxes go on sharing branches.
        const next = node.args[2 - armLevel];
        const goesOn =
          branch.rank > place.rank && next.op === "mux" && this.#branchesOn(block, next.args[0]).length > 0;
        copy(goesOn ? this.#atEnd(block) : this.#before({ block, rank: stepSpan * 2 ** 26 }), armLevel);
      });
    }
    this.#placed(task);
    return true;
  }

  #defer(task: Task, place: Place): void {
    const { block } = place;
    const [condition] = task.node.args;
    const group = cached(
      cached(this.#groups, block, () => new Map<Expr, MuxGroup>()),
      condition,
      () => ({ block, condition, members: [] }),
    );
    group.members.push({ task, place });
    this.#groupQueue.push(task.height, group);
  }

  #placeGroup(group: MuxGroup): void {
    const members = group.members.splice(0);
    if (members.length === 0) return;
    if (
      this.#isWorthBranching(
        members.map(({ task }) => task.node),
        group.block,
      )
    ) {
      this.#addBranch(this.#before(commonPlace(members.map(({ place }) => place))), group.condition);
      for (const { task, place } of members) this.#joinedBranch(task, place);
    } else for (const { task, place } of members) this.#compute(task, place);
  }

  /** Stores happen in place, so a read that may follow one needs a copy taken before it. */
  #keepOldValues(): Plan["readsKept"] {
    const readsKept: Plan["readsKept"] = new Map();
    for (const [node, stores] of this.#storesTo) {
      const late = this.#tasks.get(node)?.uses.filter((use) => stores.some((store) => runsBefore(store, use))) ?? [];
      if (late.length === 0) continue;
      readsKept.set(node, new Set(late));
      const earlier = stores.filter((store) => late.some((use) => runsBefore(store, use)));
      this.#add({ kind: "compute", ...this.#before(commonPlace([...earlier, ...late])), node }, []);
    }
    return readsKept;
  }
}

function runsBefore(first: Place, second: Place): boolean {
  const { a, b } = meet(first, second);
  return a.rank > b.rank;
}

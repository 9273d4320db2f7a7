import type { Engine, Logic, MemoryAccess, Reader, SavedState, Writer } from "../kernel/engine.ts";
import type { Assertion, Design, Trigger } from "../netlist/design.ts";
import type { Expr, MemoryNode, SignalNode } from "../netlist/expression.ts";
import { cached, entry, visitNew } from "../netlist/walk.ts";
import { allUnknown, and, evaluate, known, mux, not, same } from "./logic.ts";
import { ReferenceMemory } from "./memory.ts";

const [low, high] = [known(0n), known(1n)];

class ReferenceState {
  constructor(
    readonly signals: Map<SignalNode, Logic>,
    readonly memories: Map<MemoryNode, ReferenceMemory>,
    /** Each clock as the last delta cycle saw it. */
    readonly clocks: Map<Expr, Logic>,
  ) {}

  copy(): ReferenceState {
    const memories = [...this.memories].map(([node, memory]) => [node, memory.copy()] as const);
    return new ReferenceState(new Map(this.signals), new Map(memories), new Map(this.clocks));
  }
}

/**
 * The definition of what a design does, in 0, 1 and X. A change of state is an event that spreads along the graph and
 * marks what depends on it; marked nodes are evaluated again, operands first, when their value is next needed.
 */
export class ReferenceEngine implements Engine {
  #state = new ReferenceState(new Map(), new Map(), new Map());
  /** The nodes that are up to date. */
  readonly #values = new Map<Expr, Logic>();
  readonly #users = new Map<Expr | MemoryNode, Expr[]>();
  #failure: Assertion | undefined;

  constructor(private readonly design: Design) {
    const triggers = [...design.registers.map(({ clocked }) => clocked), ...design.writes, ...design.assertions];
    for (const { trigger } of triggers.filter((triggered) => triggered !== undefined)) {
      if (trigger.kind !== "settled") this.#state.clocks.set(trigger.clock, this.#value(trigger.clock));
    }
  }

  reader(node: Expr): Reader {
    const logic = (): Logic => this.#value(node);
    return { logic, number: () => (logic().unknown === 0n ? Number(logic().bits) : -1) };
  }

  writer(state: SignalNode): Writer {
    return (value) => this.#set(state, known(BigInt(value)));
  }

  memory(node: MemoryNode): MemoryAccess {
    return {
      read: (index) => this.#memory(node).get(index),
      write: (index, value) => {
        this.#memory(node).set(index, known(BigInt(value)));
        this.#spread(node);
      },
    };
  }

  step(): boolean {
    const { clocks } = this.#state;
    const before = new Map(clocks);
    for (const clock of clocks.keys()) clocks.set(clock, this.#value(clock));
    const edges = (from: Map<Expr, Logic>, to: Map<Expr, Logic>): Map<Expr, Logic> =>
      new Map([...clocks.keys()].map((clock) => [clock, and(not(entry(from, clock), 1), entry(to, clock))]));
    const fired = { rising: edges(before, clocks), falling: edges(clocks, before) };
    return this.#run((trigger) => (trigger.kind === "settled" ? low : entry(fired[trigger.kind], trigger.clock)));
  }

  endTimeStep(): void {
    this.#run((trigger) => (trigger.kind === "settled" ? high : low));
  }

  failure(): Assertion | undefined {
    return this.#failure;
  }

  save(): SavedState {
    return this.#state.copy();
  }

  restore(state: SavedState): void {
    if (!(state instanceof ReferenceState)) throw new TypeError("The state comes from another engine.");
    this.#state = state.copy();
    this.#values.clear();
  }

  release(): void {}

  /** Computes all writes from the present values, then applies them. `fired` is X for an edge that is in doubt. */
  #run(fired: (trigger: Trigger) => Logic): boolean {
    const writes: (() => boolean)[] = [];
    for (const { state, clocked, load } of this.design.registers) {
      const edge = clocked === undefined ? low : fired(clocked.trigger);
      const loading = load === undefined ? low : this.#value(load.enable);
      if (same(edge, low) && same(loading, low)) continue;
      let next = this.#value(state);
      if (clocked !== undefined) next = mux(edge, this.#value(clocked.next), next);
      if (load !== undefined) next = mux(loading, this.#value(load.value), next);
      writes.push(() => this.#set(state, next));
    }
    for (const port of this.design.writes) {
      const edge = fired(port.trigger);
      const enable = same(edge, low) ? low : and(edge, this.#value(port.enable));
      if (same(enable, low)) continue;
      const [address, data, mask] = [port.address, port.data, port.mask].map((node) => this.#value(node));
      writes.push(() => {
        const changed = this.#memory(port.memory).write(enable, address, data, mask);
        if (changed) this.#spread(port.memory);
        return changed;
      });
    }
    this.#failure ??= this.design.assertions.find(
      ({ trigger, violated }) => same(fired(trigger), high) && same(this.#value(violated), high),
    );
    return writes.map((write) => write()).includes(true);
  }

  #set(state: SignalNode, value: Logic): boolean {
    if (same(this.#value(state), value)) return false;
    this.#state.signals.set(state, value);
    this.#values.set(state, value);
    this.#spread(state);
    return true;
  }

  #spread(changed: SignalNode | MemoryNode): void {
    const events: (Expr | MemoryNode)[] = [changed];
    for (const source of events) {
      for (const user of this.#users.get(source) ?? []) if (this.#values.delete(user)) events.push(user);
    }
  }

  #value(root: Expr): Logic {
    visitNew(root, this.#values, this.#update);
    return entry(this.#values, root);
  }

  readonly #update = (node: Expr): void => {
    const args = node.args.map((arg) => entry(this.#values, arg));
    if (!this.#users.has(node)) {
      this.#users.set(node, []);
      for (const source of node.op === "read" ? [node.memory, ...node.args] : node.args)
        cached(this.#users, source, () => []).push(node);
    }
    this.#values.set(node, this.#evaluate(node, args));
  };

  #evaluate(node: Expr, args: readonly Logic[]): Logic {
    switch (node.op) {
      case "const":
        return node.unknown ? allUnknown(node.width) : known(node.value);
      case "signal":
        return this.#state.signals.get(node) ?? (node.init === undefined ? allUnknown(node.width) : known(node.init));
      case "read":
        return this.#memory(node.memory).read(args[0]);
      default:
        return evaluate(node, args);
    }
  }

  #memory(node: MemoryNode): ReferenceMemory {
    return cached(this.#state.memories, node, () => new ReferenceMemory(node));
  }
}

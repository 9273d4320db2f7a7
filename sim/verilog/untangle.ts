// A read in `comb` sees a signal's final value, but one in `always @*` sees the value so far. And a vector that feeds
// its own bits may stay X for ever in Verilog. So no block may depend on itself.
import type { Lowered } from "../checks/lower-process.ts";
import { wireResolver } from "../checks/wires.ts";
import { cat, slice } from "../netlist/build.ts";
import type { Expr, SignalNode } from "../netlist/expression.ts";
import { rangesOf, type Assignment, type Instance, type ModuleNetlist } from "../netlist/module.ts";
import { cached, entry } from "../netlist/walk.ts";
import { combBlocks, pruned, readsOf, targetsOf, type Block } from "./blocks.ts";
import { components } from "./cycles.ts";
import type { Symbols } from "./symbols.ts";

/** For each port, a mask of the ports that feed it without a register between. */
export type Feeds = readonly bigint[];

export interface Untangled {
  readonly blocks: readonly Block[];
  readonly feeds: Feeds;
  /** Whether whole vectors still form a loop, through an instance, a net or a latch. */
  readonly hasWordLoop: boolean;
  /** The inputs of instances that lie on such a loop. */
  readonly loopInputs: ReadonlySet<Expr>;
}

type Vertex = Expr | Block;
type Sources = Map<SignalNode, Vertex[]>;

const isComb = ({ kind }: Block): boolean => kind === "assign" || kind === "comb";

export function untangle(
  module: ModuleNetlist,
  lowered: Lowered,
  symbols: Symbols,
  feedsOf: (instance: Instance) => Feeds,
  given: readonly Block[],
): Untangled {
  const outer = outerSources(module, feedsOf);
  let blocks = given;
  let graph = graphOf(blocks, outer);
  let readsItself = false;
  if (graph.looping.size > 0) {
    const { looping } = graph;
    blocks = blocks.flatMap((block) => (looping.has(block) ? bySignal(block) : [block]));
    const knotted = [...graphOf(blocks.filter(isComb), new Map()).looping].filter(isSignal);
    blocks = [...without(blocks, new Set(knotted)), ...bitByBit(knotted, lowered, symbols)];
    readsItself = lowered.registers.some(({ segment }) => knotted.includes(segment.signal));
    graph = graphOf(blocks, outer);
  }

  const masks = new Map<Vertex, bigint>(
    module.ports.map(({ signal }, index) => [signal, signal.role === "output" ? 0n : 1n << BigInt(index)]),
  );
  for (const members of graph.order) {
    const sources = [...members, ...members.flatMap(graph.successors)];
    const mask = sources.reduce((all, source) => all | (masks.get(source) ?? 0n), 0n);
    for (const member of members) masks.set(member, mask);
  }
  const feeds = module.ports.map(({ signal }, index) => entry(masks, signal) & ~(1n << BigInt(index)));
  const loopInputs = new Set([...graph.looping].filter(isSignal).filter(({ role }) => role === "instanceInput"));
  return { blocks, feeds, loopInputs, hasWordLoop: readsItself || graph.looping.size > 0 };
}

const isSignal = (vertex: Vertex): vertex is SignalNode => "op" in vertex && vertex.op === "signal";

function graphOf(
  blocks: readonly Block[],
  outer: Sources,
): { order: Vertex[][]; looping: Set<Vertex>; successors: (vertex: Vertex) => readonly Vertex[] } {
  const sources: Sources = new Map(outer);
  for (const block of blocks)
    if (block.kind !== "clocked")
      for (const { signal } of targetsOf(block)) cached(sources, signal, () => []).push(block);
  const successors = (vertex: Vertex): readonly Vertex[] =>
    isSignal(vertex) ? (sources.get(vertex) ?? []) : "op" in vertex ? vertex.args : readsOf(vertex);
  const order = components<Vertex>(sources.keys(), successors);
  return { order, successors, looping: new Set(order.filter((members) => members.length > 1).flat()) };
}

/** What feeds nets and the outputs of instances. */
function outerSources({ drivers, instances }: ModuleNetlist, feedsOf: (instance: Instance) => Feeds): Sources {
  const sources: Sources = new Map();
  for (const { target, value, enable } of drivers) cached(sources, target.signal, () => []).push(value, enable);
  for (const instance of instances) {
    feedsOf(instance).forEach((mask, port) => {
      if (mask === 0n) return;
      const feeding = instance.connections.filter((_, other) => ((mask >> BigInt(other)) & 1n) === 1n);
      for (const { signal } of rangesOf(instance.connections[port])) cached(sources, signal, () => []).push(...feeding);
    });
  }
  return sources;
}

function bySignal(block: Block): Block[] {
  if (block.kind !== "comb") return [block];
  return [...new Set(targetsOf(block).map(({ signal }) => signal))].flatMap((signal) =>
    combBlocks(
      pruned(block.body, (leaf) => leaf.kind === "assign" && leaf.target.signal === signal),
      block.at,
    ),
  );
}

function without(blocks: readonly Block[], signals: ReadonlySet<SignalNode>): Block[] {
  return blocks.flatMap((block) => {
    if (block.kind === "assign") return signals.has(block.target.signal) ? [] : [block];
    if (block.kind !== "comb") return [block];
    return combBlocks(
      pruned(block.body, (leaf) => leaf.kind === "assign" && !signals.has(leaf.target.signal)),
      block.at,
    );
  });
}

/** Assignments that compute each bit of the signals without reading any of them. */
function bitByBit(signals: readonly SignalNode[], lowered: Lowered, symbols: Symbols): Assignment[] {
  const parts = new Map<SignalNode, Lowered["wires"]>(signals.map((signal) => [signal, []]));
  for (const wire of lowered.wires) parts.get(wire.segment.signal)?.push(wire);
  const values = new Map<Expr, Expr>();
  for (const [signal, wires] of parts) {
    const stored = symbols.standIn(symbols.nameOf(signal), signal.width, signal.at);
    let next = 0;
    const pieces = wires
      .sort((a, b) => a.segment.lo - b.segment.lo)
      .flatMap(({ segment, value }) => {
        const gap = slice(stored, next, segment.lo - next);
        next = segment.lo + segment.width;
        return [gap, value];
      });
    values.set(signal, cat([...pieces, slice(stored, next, signal.width - next)].reverse()));
  }
  const resolve = wireResolver(values);
  return [...parts.values()]
    .flat()
    .map(({ segment, value }) => ({ kind: "assign", target: segment, value: resolve(value), at: segment.at }));
}

import { bitsOf } from "../netlist/bigint.ts";
import { allOnes, cat, noArgs, or, read, slice, unknown, withArgs, zeros } from "../netlist/build.ts";
import {
  mapDesign,
  type Assertion,
  type CoverPoint,
  type Design,
  type NamedSignal,
  type NetDriver,
  type Register,
  type Scope,
  type Trigger,
  type WritePort,
} from "../netlist/design.ts";
import type { Expr, MemoryNode, SignalNode } from "../netlist/expression.ts";
import type { SourceLocation } from "../netlist/location.ts";
import { describeRange, rangesOf, type BitRange, type ModuleNetlist } from "../netlist/module.ts";
import { cached, entry, rewriter } from "../netlist/walk.ts";
import { checkModule } from "./check-module.ts";
import { drivenBits, placed, resolveNet, type Pulls } from "./nets.ts";
import { wireResolver } from "./wires.ts";

const designs = new WeakMap<ModuleNetlist, Design>();

/** Runs every check on a module and all below it, and dissolves the hierarchy. Every back end starts here. */
export const flatten = (module: ModuleNetlist): Design => cached(designs, module, () => new Flattener().run(module));

interface Net {
  readonly floating: SignalNode;
  readonly drivers: NetDriver[];
  readonly pulls: Pulls;
}

const node = (name: string, width: number, at: SourceLocation, init?: bigint): SignalNode => ({
  op: "signal",
  width,
  args: noArgs,
  name,
  role: "signal",
  init,
  at,
});

class Flattener {
  /** Wires stand in the graph as signal nodes until everything that they may refer to exists. */
  readonly #wires = new Map<SignalNode, Expr>();
  readonly #nets = new Map<SignalNode, Net>();
  readonly #inputs: SignalNode[] = [];
  readonly #registers: Register[] = [];
  readonly #memories: MemoryNode[] = [];
  readonly #writes: WritePort[] = [];
  readonly #assertions: Assertion[] = [];
  readonly #coverPoints: CoverPoint[] = [];

  run(module: ModuleNetlist): Design {
    const outside = module.ports.map(({ signal }) => this.#outsideOf(signal, `${module.name}.${signal.name}`));
    const scope = this.#instantiate(
      module,
      module.name,
      module.name,
      outside.map(({ connection }) => connection),
    );
    const signals = scope.signals.map((signal, index) => ({ ...signal, outside: outside.at(index)?.state }));
    for (const [net, { floating, drivers, pulls }] of this.#nets) {
      const resolved = resolveNet(net.width, drivers, pulls);
      this.#wires.set(net, resolved.value).set(floating, resolved.floating);
      if (drivers.length < 2) continue;
      const { name: path, at } = net;
      this.#assertions.push({
        trigger: { kind: "settled" },
        violated: resolved.contention,
        message: "",
        path,
        at,
        drivers,
      });
    }
    const design: Design = {
      top: { ...scope, signals },
      inputs: this.#inputs,
      registers: this.#registers,
      memories: this.#memories,
      writes: this.#writes,
      assertions: this.#assertions,
      coverPoints: this.#coverPoints,
    };
    return mapDesign(design, wireResolver(this.#wires));
  }

  /** What a top-level port is connected to. */
  #outsideOf({ role, width, at }: SignalNode, path: string): { connection: Expr; state?: NamedSignal["outside"] } {
    if (width === 0) return { connection: zeros(0) };
    const input = (name: string, bits: number): SignalNode => {
      this.#inputs.push(node(name, bits, at, 0n));
      return this.#inputs[this.#inputs.length - 1];
    };
    if (role === "output") return { connection: node(path, width, at) };
    if (role === "input") {
      const value = input(path, width);
      return { connection: value, state: { value } };
    }
    const state = { value: input(`${path} (testbench)`, width), enable: input(`${path} (testbench enable)`, 1) };
    const net = this.#newNet(path, width, at);
    entry(this.#nets, net).drivers.push({ path: "the testbench", ...drivenBits(state.value, state.enable, 0, width) });
    return { connection: net, state };
  }

  #newNet(path: string, width: number, at: SourceLocation): SignalNode {
    const net = node(path, width, at);
    this.#nets.set(net, {
      floating: node(path, width, at),
      drivers: [],
      pulls: { up: zeros(width), down: zeros(width) },
    });
    return net;
  }

  #instantiate(module: ModuleNetlist, name: string, path: string, connections: readonly Expr[]): Scope {
    const lowered = checkModule(module, path);
    const memories = new Map(module.memories.map((memory) => [memory, { ...memory, name: `${path}.${memory.name}` }]));
    for (const memory of memories.values()) this.#memories.push(memory);

    const pieces = new Map<SignalNode, { lo: number; piece: SignalNode }[]>();
    const pieceOf = (range: BitRange & { at: SourceLocation }): SignalNode => {
      const { signal, lo, width, at } = range;
      const piece = node(
        describeRange(path, range),
        width,
        at,
        signal.init === undefined ? undefined : bitsOf(signal.init, lo, width),
      );
      cached(pieces, signal, () => []).push({ lo, piece });
      return piece;
    };
    const wires = lowered.wires.map(({ segment }) => pieceOf(segment));
    const states = lowered.registers.map(({ segment }) => pieceOf(segment));

    const fromParent = new Map(module.ports.map(({ signal }, index) => [signal, connections[index]]));
    const valueOf = (signal: SignalNode): Expr => {
      if (signal.width === 0) return zeros(0);
      if (signal.role === "input" || signal.role === "inout") return entry(fromParent, signal);
      if (signal.role === "net") return this.#newNet(`${path}.${signal.name}`, signal.width, signal.at);
      if (signal.role === "instanceOutput") return node(`${path}.${signal.name}`, signal.width, signal.at);
      return joinPieces(pieces.get(signal) ?? [], signal.width);
    };
    const flat = rewriter<Expr>((at, args) => {
      if (at.op === "signal") return valueOf(at);
      return at.op === "read" ? read(entry(memories, at.memory), args[0]) : withArgs(at, args);
    });
    const on = (trigger: Trigger): Trigger =>
      trigger.kind === "settled" ? trigger : { kind: trigger.kind, clock: flat(trigger.clock) };

    const crossings = new Map(module.crossings.map((crossing) => [crossing.signal, crossing]));
    lowered.wires.forEach(({ segment, value }, index) => {
      // `x | 0` gives a declared crossing a node of its own, which tells reads of the wire from other reads of `x`.
      this.#wires.set(wires[index], crossings.has(segment.signal) ? or(flat(value), zeros(value.width)) : flat(value));
    });
    lowered.registers.forEach(({ segment, clocked, load }, index) =>
      this.#registers.push({
        state: states[index],
        clocked: clocked === undefined ? undefined : { trigger: on(clocked.trigger), next: flat(clocked.next) },
        load: load === undefined ? undefined : { enable: flat(load.enable), value: flat(load.value) },
        at: segment.at,
      }),
    );
    for (const { memory, trigger, enable, address, data, mask, at } of lowered.writes) {
      const operands = { enable: flat(enable), address: flat(address), data: flat(data), mask: flat(mask) };
      this.#writes.push({ memory: entry(memories, memory), trigger: on(trigger), ...operands, at });
    }
    for (const check of lowered.assertions) {
      this.#assertions.push({ ...check, trigger: on(check.trigger), violated: flat(check.violated), path });
    }
    for (const point of lowered.coverPoints) {
      this.#coverPoints.push({ ...point, trigger: on(point.trigger), hit: flat(point.hit), path });
    }
    for (const [signal, connection] of fromParent) {
      if (signal.role === "output" && connection.op === "signal") this.#wires.set(connection, flat(signal));
    }
    for (const { target, value, enable, at } of module.drivers) {
      this.#eachNet(slice(flat(target.signal), target.lo, target.width), (net, { signal, lo, width }, offset) => {
        net.drivers.push({
          path,
          at,
          ...drivenBits(slice(flat(value), offset, width), flat(enable), lo, signal.width),
        });
      });
    }

    const declared = [...fromParent.keys(), ...module.signals];
    const signals = declared.map((declaration) => ({
      path: `${path}.${declaration.name}`,
      declaration,
      value: flat(declaration),
      floating:
        declaration.role === "net" || declaration.role === "inout"
          ? this.#attachNet(declaration, flat(declaration))
          : undefined,
      crossing: crossings.get(declaration),
    }));
    const children = module.instances.map((child) =>
      this.#instantiate(child.module, child.name, `${path}.${child.name}`, child.connections.map(flat)),
    );
    const memoriesByName = new Map([...memories].map(([declaration, memory]) => [declaration.name, memory]));
    return { name, path, module, signals, memories: memoriesByName, children };
  }

  /** Adds the declaration's pull to the nets that it is connected to, and returns their floating bits. */
  #attachNet({ pull }: SignalNode, connection: Expr): Expr {
    const floating: Expr[] = [];
    this.#eachNet(connection, (net, { signal, lo, width }) => {
      if (pull !== undefined) net.pulls[pull] = or(net.pulls[pull], placed(allOnes(width), lo, signal.width));
      floating.unshift(slice(net.floating, lo, width));
    });
    return cat(floating);
  }

  #eachNet(connection: Expr, visit: (net: Net, range: BitRange, offset: number) => void): void {
    let offset = 0;
    for (const range of rangesOf(connection)) {
      visit(entry(this.#nets, range.signal), range, offset);
      offset += range.width;
    }
  }
}

/** A signal from its driven pieces; the checks have shown that nothing reads the gaps. */
function joinPieces(pieces: readonly { lo: number; piece: Expr }[], width: number): Expr {
  const parts: Expr[] = [];
  let next = 0;
  for (const { lo, piece } of pieces.toSorted((a, b) => a.lo - b.lo)) {
    parts.push(unknown(lo - next), piece);
    next = lo + piece.width;
  }
  return cat([unknown(width - next), ...parts.reverse()]);
}

// Pairs the state of a simulation with its names in the exported Verilog.
import { slice } from "../../sim/netlist/build.ts";
import type { Design, NamedSignal, Scope } from "../../sim/netlist/design.ts";
import type { Expr, MemoryNode } from "../../sim/netlist/expression.ts";
import { bitsOf } from "../../sim/netlist/bigint.ts";
import { entry } from "../../sim/netlist/walk.ts";
import { writeDesign } from "../../sim/verilog/design.ts";

export interface Places {
  readonly verilog: string;
  readonly top: string;
  readonly ports: readonly { readonly name: string; readonly signal: NamedSignal; readonly hasEdges: boolean }[];
  readonly registers: readonly { readonly path: string; readonly value: Expr; readonly init?: bigint }[];
  readonly memories: ReadonlyMap<MemoryNode, string>;
  /** Inner nets that may float. */
  readonly nets: readonly { readonly path: string; readonly width: number }[];
}

/** The top module's instance is `dut`. */
export function placesOf({ top }: Design): Places {
  const { text, modules } = writeDesign(top.module);
  const registers: Places["registers"][number][] = [];
  const memories = new Map<MemoryNode, string>();
  const nets: Places["nets"][number][] = [];

  function visit({ module, signals, memories: own, children }: Scope, path: string): void {
    const { symbols, variables } = entry(modules, module);
    const values = new Map(signals.map(({ declaration, value }) => [declaration, value]));
    module.instances.forEach(({ connections }, index) =>
      connections.forEach((node, port) => {
        if (node.op === "signal" && node.role === "instanceInput")
          values.set(node, children[index].signals[port].value);
      }),
    );
    for (const { signal, lo, width, name, holdsState } of variables) {
      if (!holdsState) continue;
      const init = signal.init === undefined ? undefined : bitsOf(signal.init, lo, width);
      registers.push({ path: `${path}.${name}`, value: slice(entry(values, signal), lo, width), init });
    }
    for (const memory of module.memories) memories.set(entry(own, memory.name), `${path}.${symbols.nameOf(memory)}`);
    for (const net of module.signals)
      if (net.role === "net" && net.pull === undefined && net.width > 0)
        nets.push({ path: `${path}.${symbols.nameOf(net)}`, width: net.width });
    module.instances.forEach((instance, index) => visit(children[index], `${path}.${symbols.nameOf(instance)}`));
  }
  visit(top, "dut");

  const { name, symbols } = entry(modules, top.module);
  const ports = top.signals
    .slice(0, top.module.ports.length)
    .filter(({ value }) => value.width > 0)
    .map((signal) => ({ name: symbols.nameOf(signal.declaration), signal }));
  const edgeInputs = entry(modules, top.module).edgeInputs;
  return {
    verilog: text,
    top: name,
    ports: ports.map((port) => ({ ...port, hasEdges: edgeInputs.has(port.signal.declaration) })),
    registers,
    memories,
    nets,
  };
}

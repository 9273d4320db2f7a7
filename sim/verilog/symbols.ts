import { mux, noArgs } from "../netlist/build.ts";
import type { Expr, MemoryNode, SignalNode } from "../netlist/expression.ts";
import type { SourceLocation } from "../netlist/location.ts";
import type { Instance, ModuleNetlist } from "../netlist/module.ts";
import { cached, entry } from "../netlist/walk.ts";
import { dimension, literal } from "./code.ts";
import { Namespace } from "./names.ts";

type Thing = SignalNode | MemoryNode | Instance;

/** The signals that stand for the ports of a module's instances. */
export const instancePorts = ({ instances }: ModuleNetlist): SignalNode[] =>
  instances
    .flatMap(({ connections }) => connections)
    .filter((node) => node.op === "signal")
    .filter(({ role }) => role === "instanceInput" || role === "instanceOutput");

/** The Verilog names within one module. */
export class Symbols {
  /** The `localparam`s of the enumerations in use. */
  readonly parameters: string[] = [];
  readonly #space = new Namespace();
  readonly #names = new Map<Thing, string>();
  readonly #enumerations = new Map<string, Map<bigint, string>>();

  constructor(module: ModuleNetlist) {
    const ports = module.ports.map(({ signal }) => signal);
    for (const things of [ports, [...module.signals, ...module.memories, ...module.instances], instancePorts(module)])
      this.#space.takeAll<Thing>(things, this.#names);
  }

  nameOf(thing: Thing): string {
    return entry(this.#names, thing);
  }

  fresh(wanted: string): string {
    return this.#space.take(wanted);
  }

  /** A node that is written as `name`, which must be declared. */
  standIn(name: string, width: number, at: SourceLocation): SignalNode {
    const node: SignalNode = { op: "signal", role: "signal", args: noArgs, name, width, at };
    this.#names.set(node, name);
    return node;
  }

  /** The name of a constant, if `holder` is an enumeration that has one for it. */
  labelFor(holder: Expr, value: Expr): string | undefined {
    if (holder.op !== "signal" || holder.labels === undefined || value.op !== "const" || value.width !== holder.width)
      return undefined;
    const { labels, width } = holder;
    const key = JSON.stringify([labels.name, width, [...labels.values].join()]);
    const declare = ([label, code]: [string, bigint]): [bigint, string] => {
      const name = this.fresh(`${labels.name}_${label}`.replaceAll(/(?<=[a-z])(?=[A-Z])/g, "_").toUpperCase());
      this.parameters.push(`localparam ${dimension(width)}${name} = ${literal(width, code)};`);
      return [code, name];
    };
    return cached(this.#enumerations, key, () => new Map([...labels.values].map(declare))).get(value.value);
  }

  /** A value for `target`, with names for the constants that it chooses among. */
  labelled(target: SignalNode, value: Expr): Expr {
    if (target.labels === undefined) return value;
    let choicesLeft = 32;
    const visit = (node: Expr): Expr => {
      if (node.op === "mux" && choicesLeft-- > 0) return mux(node.args[0], visit(node.args[1]), visit(node.args[2]));
      const label = this.labelFor(target, node);
      return label === undefined ? node : this.standIn(label, node.width, target.at);
    };
    return visit(value);
  }
}

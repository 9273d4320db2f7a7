import { constant } from "../netlist/build.ts";
import { DesignError } from "../netlist/errors.ts";
import type { Expr, SignalNode } from "../netlist/expression.ts";
import { SourceLocation } from "../netlist/location.ts";
import { rangesOf, type ModuleNetlist } from "../netlist/module.ts";
import { Bits, valueFor } from "./bits.ts";
import { currentBuilder, describe, type ModuleBuilder } from "./builder.ts";
import { expand } from "./declarations.ts";
import type { Module } from "./module.ts";
import { mapPorts, type Bundle, type Connections, type Outside } from "./ports.ts";
import { isAssignable, Net, readNode, Signal } from "./signal.ts";
import { StructValue } from "./struct.ts";

/**
 * Places a module and returns its ports. `inputs` gives values to inputs, nets to inouts, and signals for outputs
 * to drive, so that a whole bundle connects at once. An input that it leaves out is assigned afterwards.
 */
export function instance<P extends Bundle>(
  name: string,
  module: Module<P>,
  inputs?: NoInfer<Connections<P>>,
): Outside<P>;
export function instance(wanted: string, module: Module, inputs: object = {}): unknown {
  const builder = currentBuilder("instance()");
  const at = new SourceLocation();
  const name = builder.instanceNames.take(wanted);
  const netlist = module.netlist(`${builder.path}.${name}`);
  const unknown = Object.keys(inputs).find((key) => !Object.hasOwn(module.ports, key));
  if (unknown !== undefined) {
    throw new DesignError(
      `${builder.path}.${name} has no port "${unknown}". It has ${Object.keys(module.ports).join(", ")}.`,
    );
  }

  const connections: Expr[] = [];
  const proxy = (role: SignalNode["role"], separator: string): SignalNode => {
    const { name: port, width, labels } = netlist.ports[connections.length].signal;
    const node = builder.declare({ name: `${name}${separator}${port}`, width, labels, role, at });
    connections.push(readNode(node));
    return node;
  };
  const ports = mapPorts(module.ports, ({ direction, shape }, path) => {
    const given = path.reduce<unknown>((tree, key) => (isObject(tree) ? Reflect.get(tree, key) : undefined), inputs);
    if (direction === "inout") {
      if (given === undefined) return new Net(readNode(proxy("net", "_")));
      connections.push(
        netFor(`${builder.path}.${name}.${path.join("_")}`, netlist.ports[connections.length].signal.width, given),
      );
      return given;
    }
    const port = expand([name, ...path], shape, {}, () =>
      proxy(direction === "input" ? "instanceInput" : "instanceOutput", "."),
    );
    if (given === undefined) return port;
    const [target, source] = direction === "input" ? [port, given] : [given, port];
    builder.collect(undefined, () => assignTo(target, source, `${builder.path}.${name}.${path.join("_")}`));
    return port;
  });
  builder.instances.push({ name, module: netlist, connections, at });
  if (netlist.ports.some(({ fallback }) => fallback !== undefined))
    builder.finishers.push(() => tieOff(builder, netlist, connections, at));
  return ports;
}

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

function assignTo(target: unknown, source: unknown, port: string): void {
  if (target instanceof Signal || target instanceof StructValue)
    Reflect.apply(target.assign.bind(target), undefined, [source]);
  else throw new DesignError(`${port} is an output, so what it is connected to must be a signal that it can drive.`);
}

function netFor(port: string, width: number, given: unknown): Expr {
  const isNet = (node: Expr): boolean =>
    node.op === "signal"
      ? node.role === "net" || node.role === "inout"
      : (node.op === "slice" || node.op === "cat") && node.args.every(isNet);
  if (given instanceof Bits && (given.width === 0 || isNet(given.node))) return valueFor(() => port, width, given);
  throw new DesignError(`${port} is an inout, so it needs an inout or a net().`);
}

/** Gives unconnected inputs their defaults. */
function tieOff(builder: ModuleBuilder, child: ModuleNetlist, connections: readonly Expr[], at: SourceLocation): void {
  child.ports.forEach(({ fallback }, index) => {
    const node = connections[index];
    if (fallback === undefined || node.op !== "signal" || builder.assigned.has(node)) return;
    builder.emit({ kind: "assign", target: rangesOf(node)[0], value: constant(node.width, fallback), at }, at);
  });
}

/** Joins two sides of a bundle: of each pair of fields with one name, the one that can be assigned takes the other. */
export function connect(a: object, b: object): void {
  if (a instanceof Bits && b instanceof Bits) {
    if (a.width === 0 && b.width === 0) return;
    const targets = [a, b]
      .filter((side) => side instanceof Signal)
      .filter(({ node }) => rangesOf(node).every(({ signal }) => isAssignable(signal)));
    if (targets.length === 1) return targets[0].assign(targets[0] === a ? b : a);
    const problem = targets.length === 0 ? "neither can be assigned" : "both can be assigned";
    throw new DesignError(
      `cannot connect ${describe(a.node)} and ${describe(b.node)}: ${problem}.\nOne side needs flip(), or use assign().`,
    );
  }
  const [left, right] = [a, b].map(
    (side) => new Map<string, unknown>(side instanceof Bits ? [] : Object.entries(side)),
  );
  for (const key of new Set([...left.keys(), ...right.keys()])) {
    const [one, other] = [left.get(key), right.get(key)];
    if (!isObject(one) || !isObject(other))
      throw new DesignError(`cannot connect the bundles: only one side has "${key}".`);
    connect(one, other);
  }
}

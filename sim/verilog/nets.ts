import { placed } from "../checks/nets.ts";
import { mux, not, or, zeros } from "../netlist/build.ts";
import type { SignalNode } from "../netlist/expression.ts";
import { rangesOf, type ModuleNetlist, type TriStateDriver } from "../netlist/module.ts";
import { cached } from "../netlist/walk.ts";
import { dimension, from, line, simulationOnly, type Line } from "./code.ts";
import type { Symbols } from "./symbols.ts";
import type { Variables } from "./variables.ts";

/** The tri-state drivers and the pulls of a module. */
export function netLines(module: ModuleNetlist, symbols: Symbols, variables: Variables): Line[] {
  const shared = new Set(
    module.instances.flatMap(({ connections }) =>
      connections.flatMap((node) => rangesOf(node).map(({ signal }) => signal)),
    ),
  );
  const drivers = new Map<SignalNode, TriStateDriver[]>();
  for (const driver of module.drivers) cached(drivers, driver.target.signal, () => []).push(driver);

  return [...module.ports.map(({ signal }) => signal), ...module.signals].flatMap((net) => {
    const { pull, width, role, at } = net;
    if (width === 0 || (role !== "net" && role !== "inout")) return [];
    const own = drivers.get(net) ?? [];
    const name = symbols.nameOf(net);
    if (pull !== undefined && role === "net" && !shared.has(net)) {
      // Synthesis has no pulls, and with every driver in sight plain logic does the same.
      const against = own.map(({ target, value, enable }) =>
        placed(mux(enable, pull === "up" ? not(value) : value, zeros(target.width)), target.lo, width),
      );
      const driven = against.length === 0 ? zeros(width) : against.reduce(or);
      return [from(at, line`assign ${name} = ${pull === "up" ? not(driven) : driven};`)];
    }
    const lines = own.map(({ target, value, enable, at: place }) => {
      const bits = variables.wire(target);
      return from(place, line`assign ${bits} = (${enable}) ? (${value}) : ${target.width}'bz;`);
    });
    if (pull === undefined) return lines;
    return [
      ...lines,
      ...simulationOnly([line`pull${pull} ${symbols.fresh(`${name}_pull`)} ${dimension(width)}(${name});`]),
    ];
  });
}

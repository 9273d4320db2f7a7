import { DesignError } from "../netlist/errors.ts";
import { SourceLocation } from "../netlist/location.ts";
import type { ModuleNetlist } from "../netlist/module.ts";
import { Bits } from "./bits.ts";
import { ModuleBuilder } from "./builder.ts";
import { expand } from "./declarations.ts";
import { mapPorts, type Bundle, type Inside } from "./ports.ts";
import { Net } from "./signal.ts";

/** A piece of hardware with ports P. Its body runs once, when something first needs its netlist. */
export interface Module<P extends Bundle = Bundle> {
  readonly name: string;
  readonly ports: P;
  /** @internal `path` names the module in errors. */
  netlist(path?: string): ModuleNetlist;
}

/** Describes a module. */
export function defineModule<P extends Bundle>(name: string, ports: P, body: (io: Inside<P>) => void): Module<P>;
export function defineModule(name: string, ports: Bundle, body: (io: never) => void): Module {
  if (typeof name !== "string" || name === "") throw new DesignError("a module needs a name.");
  const at = new SourceLocation();
  let netlist: ModuleNetlist | "building" | undefined;
  return {
    name,
    ports,
    netlist(path = name) {
      if (netlist === "building") throw new DesignError(`the module ${name} contains itself, at ${path}.`);
      if (netlist !== undefined) return netlist;
      netlist = "building";
      try {
        const builder = new ModuleBuilder(path);
        return (netlist = builder.build(name, at, () =>
          Reflect.apply(body, undefined, [declarePorts(builder, ports)]),
        ));
      } catch (error) {
        netlist = undefined;
        throw error;
      }
    },
  };
}

function declarePorts(builder: ModuleBuilder, ports: Bundle): unknown {
  return mapPorts(ports, ({ direction: role, shape, options, at }, path) => {
    const isInput = role === "input";
    const view = expand(path, shape, isInput ? { init: options.default } : options, ({ init, resetValue, ...leaf }) => {
      const signal = builder.declare({
        ...leaf,
        ...(role === "output" ? { init, resetValue } : { pull: options.pull }),
        role,
        at,
      });
      if (signal.name !== leaf.name) throw new DesignError(`${builder.path} has two ports named ${leaf.name}.`, at);
      builder.ports.push({ signal, fallback: isInput ? init : undefined });
      return signal;
    });
    return role === "inout" && view instanceof Bits ? new Net(view.node) : view;
  });
}

import type { NamedSignal, Scope } from "../netlist/design.ts";
import { SimulationError } from "../netlist/errors.ts";
import type { MemoryNode } from "../netlist/expression.ts";
import { cached } from "../netlist/walk.ts";

type Members<T> = (scope: Scope) => ReadonlyMap<string, T>;

/** Names may hold dots themselves, so a path is matched against them and not split. */
function search<T>(scope: Scope, path: string, members: Members<T>): T | undefined {
  const here = members(scope);
  const direct = here.get(path);
  if (direct !== undefined) return direct;
  for (const child of scope.children) {
    const found = path.startsWith(`${child.name}.`)
      ? search(child, path.slice(child.name.length + 1), members)
      : undefined;
    if (found !== undefined) return found;
  }
  // Last, so that `sdram.clk` is the instance's port even beside a signal `sdram_clk`.
  return here.get(path.replaceAll(".", "_"));
}

function find<T>(top: Scope, path: string, kind: string, members: Members<T>): T {
  const fromTop = path.startsWith(`${top.name}.`) ? path.slice(top.name.length + 1) : path;
  const found = search(top, path, members) ?? search(top, fromTop, members);
  if (found !== undefined) return found;
  let [scope, rest] = [top, fromTop];
  for (;;) {
    const child = scope.children.find(({ name }) => rest.startsWith(`${name}.`));
    if (child === undefined) break;
    [scope, rest] = [child, rest.slice(child.name.length + 1)];
  }
  const names = [...members(scope).keys(), ...scope.children.map(({ name }) => `${name}.…`)];
  throw new SimulationError(`There is no ${kind} "${path}". ${scope.path} has: ${names.join(", ") || "none"}.`);
}

const signalTables = new WeakMap<Scope, Map<string, NamedSignal>>();

/** The path starts below the top module, or with its name. A struct's field may be written `stage.pc` or `stage_pc`. */
export const findSignal = (top: Scope, path: string): NamedSignal =>
  find(top, path, "signal", (scope) =>
    cached(signalTables, scope, () => new Map(scope.signals.map((signal) => [signal.declaration.name, signal]))),
  );

export const findMemory = (top: Scope, path: string): MemoryNode =>
  find(top, path, "memory", (scope) => scope.memories);

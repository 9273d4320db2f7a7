import { bitsFor } from "../netlist/bigint.ts";
import { constant, read } from "../netlist/build.ts";
import type { Scope } from "../netlist/design.ts";
import { InputError } from "../netlist/errors.ts";
import type { Expr, Labels, MemoryNode } from "../netlist/expression.ts";
import { cached } from "../netlist/walk.ts";
import { distinctNames, plainName } from "./names.ts";

/** The design as a tree of things that a path can name. */
export type Item = Variable | Group;

export interface Variable {
  readonly kind: "variable";
  readonly name: string;
  /** The name in the VCD, and that with the scopes before it. */
  readonly vcdName: string;
  readonly vcdPath: string;
  readonly value: Expr;
  readonly floating?: Expr;
  readonly labels?: Labels;
}

/** Only an instance is a scope in the VCD. `fields` is a struct or a bundle, whose members' names start with its own. */
export interface Group {
  readonly kind: "instance" | "fields" | "memory";
  readonly name: string;
  readonly vcdName: string;
  readonly items: Item[];
}

const maxEntries = 65_536;

/** The tree of a design, with the entries of the given memories. */
export const hierarchyOf = (top: Scope, memories: ReadonlySet<MemoryNode>): Group =>
  instanceOf(top, plainName(top.name), "", memories);

function instanceOf(scope: Scope, vcdName: string, prefix: string, memories: ReadonlySet<MemoryNode>): Group {
  const members = [
    ...scope.signals.map(({ declaration: { name, labels, group = [] }, value, floating }) => ({
      variable: { name, value, floating, labels },
      group,
      kind: "fields" as const,
    })),
    ...[...scope.memories].flatMap(([name, memory]) =>
      (memories.has(memory) ? entriesOf(memory) : []).map((value, index) => ({
        variable: { name: `${name}_${index}`, value },
        group: [name],
        kind: "memory" as const,
      })),
    ),
  ];
  const names = distinctNames([...members.map(({ variable }) => variable), ...scope.children].map(({ name }) => name));
  const inside = `${prefix}${vcdName}.`;
  const instance: Group = { kind: "instance", name: scope.name, vcdName, items: [] };
  const groups = new Map<string, Group>();
  members.forEach(({ variable, group, kind }, index) => {
    let parent = instance;
    for (let level = 1; level <= group.length; level++) {
      const name = group.slice(0, level).join("_");
      parent = cached(groups, `${kind} ${name}`, () => {
        const inner: Group = { kind, name, vcdName: name, items: [] };
        parent.items.push(inner);
        return inner;
      });
    }
    parent.items.push({ kind: "variable", ...variable, vcdName: names[index], vcdPath: inside + names[index] });
  });
  scope.children.forEach((child, index) =>
    instance.items.push(instanceOf(child, names[members.length + index], inside, memories)),
  );
  return instance;
}

function entriesOf(memory: MemoryNode): Expr[] {
  if (memory.depth > maxEntries)
    throw new InputError(`vcd.memories: ${memory.name} has ${memory.depth} entries, and the limit is ${maxEntries}.`);
  return Array.from({ length: memory.depth }, (_, index) =>
    read(memory, constant(bitsFor(memory.depth), BigInt(index))),
  );
}

/** The variables in an item, down to `depth` levels of instances. */
export function variablesIn(item: Item, depth = Infinity): Variable[] {
  if (item.kind === "variable") return item.value.width > 0 ? [item] : [];
  if (item.kind === "instance" && depth === 0) return [];
  return item.items.flatMap((inner) => variablesIn(inner, item.kind === "instance" ? depth - 1 : depth));
}

/** An instance's items, with those inside its structs, bundles and memories. */
export const membersOf = (group: Group): Item[] =>
  group.items.flatMap((item) => (item.kind === "fields" || item.kind === "memory" ? [item, ...membersOf(item)] : item));

function search(instance: Group, path: string): Item[] {
  const members = membersOf(instance);
  return [
    ...members.filter(({ name }) => name === path || name === path.replaceAll(".", "_")),
    ...members.flatMap((item) =>
      item.kind === "instance" && path.startsWith(`${item.name}.`)
        ? search(item, path.slice(item.name.length + 1))
        : [],
    ),
  ];
}

/** What a path names: several items if, say, a bundle and an instance share the name. `option` is for the error. */
export function findItems(top: Group, path: string, option: string): Item[] {
  const outside: Group = { ...top, items: [top] };
  const found = [search(top, path), search(outside, path)].find((items) => items.length > 0);
  if (found !== undefined) return found;
  const parentPath = path.slice(0, Math.max(0, path.lastIndexOf(".")));
  const parent = [...search(top, parentPath), ...search(outside, parentPath)].find((item) => item.kind !== "variable");
  const { name, items } = parent ?? top;
  throw new InputError(`${option}: there is no "${path}". ${name} has: ${items.map((item) => item.name).join(", ")}.`);
}

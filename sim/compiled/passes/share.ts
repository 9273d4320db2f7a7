import { allScopes, type Scope } from "../../netlist/design.ts";
import { cached } from "../../netlist/walk.ts";
import type { Layout } from "../layout.ts";
import type { Store } from "../plan.ts";
import { unify, type Shared, type State } from "./unify.ts";

/**
 * Takes the instances of a repeated module out of one clock's stores, and gives them one function. A hundred copies of
 * a processor's code overflow the host's caches and branch predictor; one copy does not.
 */
export function share(
  stores: readonly Store[],
  top: Scope,
  layout: Layout,
  leastWords: number,
): { rest: readonly Store[]; shared: Shared[] } {
  if (stores.length < leastWords) return { rest: stores, shared: [] };
  const ownerOf = repeatedInstances(top);
  const storesOf = new Map<Scope, Store[]>();
  for (const store of stores) {
    const owner = ownerOf(store.target);
    if (owner !== undefined) cached(storesOf, owner, () => []).push(store);
  }
  const alike = new Map<string, { scope: Scope; stores: Store[] }[]>();
  for (const [scope, own] of storesOf) {
    const shape = `${scope.module.name} ${own.map(({ target }) => target.width).join()}`;
    if (own.length >= leastWords / 10) cached(alike, shape, () => []).push({ scope, stores: own });
  }

  const shared: Shared[] = [];
  const taken = new Set<Store>();
  for (const twins of alike.values()) {
    if (twins.length < 2 || twins.length * twins[0].stores.length < leastWords) continue;
    const lists = twins.map((twin) => twin.stores);
    const unified = unify(lists, (state, index) => ownerOf(state) === twins[index].scope, layout);
    if (unified === undefined) continue;
    shared.push(unified);
    for (const store of lists.flat()) taken.add(store);
  }
  return { rest: [...shared.flatMap(({ handedIn }) => handedIn), ...stores.filter((one) => !taken.has(one))], shared };
}

/** Returns a function that finds, by its path, the outermost instance of a repeated module that holds some state. */
function repeatedInstances(top: Scope): (state: State) => Scope | undefined {
  const counts = new Map<string, number>();
  for (const { module } of allScopes(top)) counts.set(module.name, (counts.get(module.name) ?? 0) + 1);
  const repeated = new Map(
    allScopes(top).flatMap((scope) =>
      scope === top || counts.get(scope.module.name) === 1 ? [] : [[scope.path, scope]],
    ),
  );
  return ({ name }) => {
    for (let dot = name.indexOf("."); dot >= 0; dot = name.indexOf(".", dot + 1)) {
      const scope = repeated.get(name.slice(0, dot));
      if (scope !== undefined) return scope;
    }
    return undefined;
  };
}

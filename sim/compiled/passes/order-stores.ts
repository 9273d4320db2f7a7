import type { Expr } from "../../netlist/expression.ts";
import type { Store } from "../plan.ts";

/** Puts the readers of a register before the store to it, as far as the circles among them allow. */
export function orderStores(stores: readonly Store[]): Store[] {
  const storeTo = new Map<Expr, Store>(stores.map((store) => [store.target, store]));
  const seen = new Set<Expr>();
  const ordered: Store[] = [];
  const work: (Expr | Store)[] = stores.map(({ target }) => target).reverse();
  for (let next = work.pop(); next !== undefined; next = work.pop()) {
    if ("target" in next) ordered.push(next);
    else if (!seen.has(next)) {
      seen.add(next);
      const store = storeTo.get(next);
      if (store !== undefined) work.push(store, store.value);
      for (const arg of next.args) work.push(arg);
    }
  }
  return ordered.reverse();
}

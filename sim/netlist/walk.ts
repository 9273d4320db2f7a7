import type { Expr } from "./expression.ts";

const argsOf = (node: Expr): readonly Expr[] => node.args;

/** Calls `visit` on each node under `root` that `done` does not have, operands first. `visit` must add it to `done`. */
export function visitNew(
  root: Expr,
  done: { has(node: Expr): boolean },
  visit: (node: Expr) => void,
  operandsOf = argsOf,
): void {
  if (done.has(root)) return;
  const nodes = [root];
  const nextArg = [0];
  while (nodes.length > 0) {
    const top = nodes.length - 1;
    const node = nodes[top];
    const args = operandsOf(node);
    if (nextArg[top] < args.length) {
      const arg = args[nextArg[top]++];
      if (done.has(arg)) continue;
      nodes.push(arg);
      nextArg.push(0);
    } else {
      nodes.pop();
      nextArg.pop();
      visit(node);
    }
  }
}

/** Every node under the roots, once, operands before their users. */
export function postOrder(roots: Iterable<Expr>): Expr[] {
  const done = new Set<Expr>();
  for (const root of roots) visitNew(root, done, (node) => done.add(node));
  return [...done];
}

/** A memoised bottom-up fold: `rule` gets each node once, with the results for its operands. */
export function rewriter<T = Expr>(rule: (node: Expr, args: T[]) => T, operandsOf = argsOf): (root: Expr) => T {
  const results = new Map<Expr, T>();
  const resultOf = (node: Expr): T => entry(results, node);
  const visit = (node: Expr): void => void results.set(node, rule(node, operandsOf(node).map(resultOf)));
  return (root) => {
    visitNew(root, results, visit, operandsOf);
    return resultOf(root);
  };
}

/** The value under a key that must be there. */
export function entry<K, V>(map: { get(key: K): V | undefined }, key: K): V {
  const value = map.get(key);
  if (value === undefined) throw new Error("deltawire: internal error, a table lacks an entry.");
  return value;
}

/** The value under a key, made and stored on first use. */
export function cached<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

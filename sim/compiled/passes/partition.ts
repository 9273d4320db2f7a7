import type { Expr } from "../../netlist/expression.ts";
import { cached, postOrder } from "../../netlist/walk.ts";
import type { Store } from "../plan.ts";

/** Smaller groups are put together, since each costs a call. */
const leastNodes = 1500;

/**
 * Splits stores into groups that share no logic and read none of each other's registers, such as the copies of a core.
 * Each can then be compiled, and specialised, by itself.
 */
export function partition(stores: readonly Store[]): Store[][] {
  const leaders = stores.map((_, index) => index);
  const leaderOf = (index: number): number => {
    while (leaders[index] !== index) index = leaders[index] = leaders[leaders[index]];
    return index;
  };
  /** For each node that depends on a target, a store of its group. Logic on inputs alone ties nothing together. */
  const groupOf = new Map<Expr, number>(stores.map(({ target }, index) => [target, index]));
  const join = (node: Expr, other: number | undefined): void => {
    if (other !== undefined) leaders[leaderOf(other)] = leaderOf(cached(groupOf, node, () => other));
  };
  const nodes = postOrder(stores.map(({ value }) => value));
  if (nodes.length < 2 * leastNodes) return [[...stores]];
  for (const node of nodes) for (const arg of node.args) join(node, groupOf.get(arg));
  for (const { target, value } of stores) join(target, groupOf.get(value));

  const sizes = stores.map(() => 0);
  for (const index of groupOf.values()) sizes[leaderOf(index)]++;
  const groups: Store[][] = [];
  const packed = new Map<number, Store[]>();
  let size = Infinity;
  stores.forEach((store, index) => {
    const leader = leaderOf(index);
    const group = cached(packed, leader, () => {
      if (size >= leastNodes && (groups.length === 0 || sizes[leader] >= leastNodes / 10)) {
        groups.push([]);
        size = 0;
      }
      size += sizes[leader];
      return groups[groups.length - 1];
    });
    group.push(store);
  });
  return groups;
}

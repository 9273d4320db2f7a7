import { withArgs } from "../netlist/build.ts";
import type { Expr } from "../netlist/expression.ts";
import { entry } from "../netlist/walk.ts";
import { resolveBitByBit } from "./loops.ts";

interface Visit {
  readonly node: Expr;
  readonly args: readonly Expr[];
  /** The node's place on the stack of open nodes. */
  readonly place: number;
  lowest: number;
  nextArg: number;
}

/**
 * Returns a function that replaces the wires in an expression by their values. Wires may refer to each other in
 * circles, so this is Tarjan's search for strongly connected components: each circle is then judged bit by bit.
 */
export function wireResolver(wires: ReadonlyMap<Expr, Expr>): (root: Expr) => Expr {
  const resolved = new Map<Expr, Expr>();
  const resultOf = (node: Expr): Expr => entry(resolved, node);
  const open: Expr[] = [];
  const places = new Map<Expr, number>();
  const visits: Visit[] = [];

  function enter(node: Expr): void {
    const value = node.op === "signal" ? wires.get(node) : undefined;
    visits.push({
      node,
      args: value === undefined ? node.args : [value],
      place: open.length,
      lowest: open.length,
      nextArg: 0,
    });
    places.set(node, open.length);
    open.push(node);
  }

  function closeComponent({ node, args, place }: Visit): void {
    const members = open.splice(place);
    for (const member of members) places.delete(member);
    if (members.length > 1 || args.includes(node)) resolveBitByBit(members, wires, resolved);
    else if (node.op === "signal" && args.length > 0) resolved.set(node, resultOf(args[0]));
    else resolved.set(node, withArgs(node, args.map(resultOf)));
  }

  return (root) => {
    if (!resolved.has(root)) enter(root);
    while (visits.length > 0) {
      const visit = visits[visits.length - 1];
      if (visit.nextArg < visit.args.length) {
        const arg = visit.args[visit.nextArg++];
        if (resolved.has(arg)) continue;
        const place = places.get(arg);
        if (place === undefined) enter(arg);
        else visit.lowest = Math.min(visit.lowest, place);
        continue;
      }
      visits.pop();
      if (visit.lowest === visit.place) closeComponent(visit);
      else visits[visits.length - 1].lowest = Math.min(visits[visits.length - 1].lowest, visit.lowest);
    }
    return resultOf(root);
  };
}

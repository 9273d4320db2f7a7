import type { Expr } from "../netlist/expression.ts";
import { cached, postOrder } from "../netlist/walk.ts";
import type { RunningClock } from "./clock.ts";
import type { Watcher } from "./deltas.ts";
import type { Engine } from "./engine.ts";

const leaves = new WeakMap<Expr, ReadonlySet<Expr>>();

/** Whether a value follows a clock through combinational logic. */
export const follows = (node: Expr, { input }: RunningClock): boolean =>
  cached(leaves, node, () => new Set(postOrder([node]).filter(({ op }) => op === "signal"))).has(input);

export const watchersOf = (clock: RunningClock, watchers: readonly Watcher[]): Watcher[] =>
  watchers.filter(({ nodes }) => nodes.some((node) => follows(node, clock)));

/** If neither the circuit nor a process acts on a clock's fall, a function that stands in for its time step. */
export function idleFallOf(
  clock: RunningClock,
  engine: Engine,
  watchers: readonly Watcher[],
): (() => void) | undefined {
  const fall = engine.idleFall?.(clock.input);
  if (fall === undefined || watchers.some(({ trigger }) => trigger === undefined)) return undefined;
  const own = watchersOf(clock, watchers);
  if (own.some(({ trigger, nodes }) => trigger !== "rising" || nodes[0] !== clock.input)) return undefined;
  return () => {
    fall();
    for (let index = 0; index < own.length; index++) own[index].triggered();
  };
}

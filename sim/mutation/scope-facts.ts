import { fixedBitsGiven, fixedBitsOf, type FixedBits } from "../coverage/constants.ts";
import { impossibility } from "../coverage/impossible.ts";
import type { Logic } from "../kernel/engine.ts";
import type { Design, Scope } from "../netlist/design.ts";
import type { Expr } from "../netlist/expression.ts";
import { sitesOf, type Site } from "./sites.ts";

/** What is known of one instance, in terms of its module's own expressions. */
export interface ScopeFacts {
  readonly scope: Scope;
  readonly fixed: FixedBits;
  /** Those that can be reached. */
  readonly sites: readonly Site[];
  /** The bits of each node that something depends on. `markLive` fills it. */
  readonly live: Map<Expr, bigint>;
  /** For an input or an instance's output: the signal in the parent or child that gives it its value. */
  readonly sources: Map<Expr, { readonly facts: ScopeFacts; readonly node: Expr }>;
}

/** The facts of every instance, the top one first. */
export function scopeFactsOf(design: Design): ScopeFacts[] {
  const fixedInDesign = fixedBitsOf(design);
  const all: ScopeFacts[] = [];
  function visit(scope: Scope): ScopeFacts {
    const { module, signals, children } = scope;
    const values = new Map<Expr, Logic>(signals.map(({ declaration, value }) => [declaration, fixedInDesign(value)]));
    module.instances.forEach(({ connections }, child) =>
      connections.forEach((node, port) => values.set(node, fixedInDesign(children[child].signals[port].value))),
    );
    const fixed = fixedBitsGiven((signal) => values.get(signal));
    const isImpossible = impossibility(fixed);
    const sites = sitesOf(module).filter(({ reached }) => !isImpossible(reached));
    const facts: ScopeFacts = { scope, fixed, sites, live: new Map(), sources: new Map() };
    all.push(facts);
    module.instances.forEach(({ connections, module: { ports } }, index) => {
      const child = visit(children[index]);
      ports.forEach(({ signal }, port) => {
        if (signal.role === "input") child.sources.set(signal, { facts, node: connections[port] });
        if (signal.role === "output") facts.sources.set(connections[port], { facts: child, node: signal });
      });
    });
    return facts;
  }
  visit(design.top);
  return all;
}

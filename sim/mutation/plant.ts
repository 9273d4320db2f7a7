import { flatten } from "../checks/flatten.ts";
import { and, noArgs, not, or, reduce, xor } from "../netlist/build.ts";
import { type Design, type Scope } from "../netlist/design.ts";
import type { Expr, SignalNode } from "../netlist/expression.ts";
import type { ModuleNetlist, Process, Statement } from "../netlist/module.ts";
import { cached, entry } from "../netlist/walk.ts";
import { atAnyWidth, changesAt } from "./changes.ts";
import type { Fault } from "./faults.ts";
import { mapSites, sitesOf, type Site } from "./sites.ts";

/** The site's value with the fault, if the fault applies to it. */
function faultyValue(site: Site, fault: Fault): Expr | undefined {
  const { file, line } = site.at.source;
  if (line !== fault.line || file !== fault.file || site.name !== fault.site) return undefined;
  if (fault.change === "inverted") return site.value.width === 0 ? undefined : not(site.value);
  return changesAt(site)
    .find(({ text }) => atAnyWidth(text) === atAnyWidth(fault.change))
    ?.apply();
}

/** Applies `rewrite` to every module of a design. What does not change stays the same object, and stays compiled. */
function rewriting(rewrite: (module: ModuleNetlist) => ModuleNetlist): (design: Design) => Design {
  const copies = new WeakMap<ModuleNetlist, ModuleNetlist>();
  const copy = (module: ModuleNetlist): ModuleNetlist =>
    cached(copies, module, () => {
      const own = rewrite(module);
      if (module.instances.every((child) => copy(child.module) === child.module)) return own;
      return { ...own, instances: module.instances.map((child) => ({ ...child, module: copy(child.module) })) };
    });
  return (design) => flatten(copy(design.top.module));
}

/** A transform that plants the fault. */
export const planter = (fault: Fault): ((design: Design) => Design) =>
  rewriting((module) =>
    sitesOf(module).some((site) => faultyValue(site, fault) !== undefined)
      ? mapSites(module, (site) => faultyValue(site, fault) ?? site.value)
      : module,
  );

interface Flag {
  readonly fault: Fault;
  readonly flag: Expr;
}

/**
 * Plants no fault, but a flag for each, which is set once the fault would have changed a value in use. A simulation
 * that leaves the flag at 0 runs the same with the fault, and so cannot catch it.
 */
export class Tripwires {
  readonly #faultOf = new WeakMap<SignalNode, Fault>();
  readonly #flags = new WeakMap<Design, Flag[]>();
  readonly #hidden = new WeakMap<Design, Design>();
  readonly #wire: (design: Design) => Design;

  constructor(faults: readonly Fault[]) {
    this.#wire = rewriting((module) => {
      const signals: SignalNode[] = [];
      const processes: Process[] = [];
      for (const site of sitesOf(module)) {
        for (const fault of faults) {
          const value = faultyValue(site, fault);
          if (value === undefined) continue;
          const { flag, process } = tripwire(site, value, `tripwire_${signals.length}`);
          this.#faultOf.set(flag, fault);
          signals.push(flag);
          processes.push(process);
        }
      }
      if (signals.length === 0) return module;
      return { ...module, signals: [...module.signals, ...signals], processes: [...module.processes, ...processes] };
    });
  }

  /** The flags are in no scope of the result, so that waveforms and the clock-crossing analysis pass them by. */
  readonly transform = (original: Design): Design =>
    cached(this.#hidden, original, () => {
      const flags: Flag[] = [];
      const hide = (scope: Scope): Scope => ({
        ...scope,
        signals: scope.signals.filter(({ declaration, value }) => {
          const fault = this.#faultOf.get(declaration);
          if (fault !== undefined) flags.push({ fault, flag: value });
          return fault === undefined;
        }),
        children: scope.children.map(hide),
      });
      const wired = this.#wire(original);
      const design = wired === original ? original : { ...wired, top: hide(wired.top) };
      this.#flags.set(design, flags);
      return design;
    });

  /** For a result of `transform`. */
  flagsIn(design: Design): readonly Flag[] {
    return entry(this.#flags, design);
  }
}

function tripwire(
  { at, value, reached, sampledBy }: Site,
  faulty: Expr,
  name: string,
): { flag: SignalNode; process: Process } {
  const flag: SignalNode = { op: "signal", args: noArgs, role: "signal", name, width: 1, init: 0n, at };
  const differs = and(reached, reduce("any", xor(value, faulty)));
  const body: Statement[] = [
    { kind: "assign", target: { signal: flag, lo: 0, width: 1 }, value: or(flag, differs), at },
  ];
  // A latch looks at every delta cycle, so it misses nothing that a testbench or another clock could see.
  if (sampledBy === undefined) return { flag, process: { kind: "latch", body, at } };
  return { flag, process: { kind: "clocked", clock: sampledBy.clock, edge: sampledBy.edge, body, at } };
}

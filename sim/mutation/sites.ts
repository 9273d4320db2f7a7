import { armName } from "../coverage/arm-names.ts";
import { allOnes, and, not } from "../netlist/build.ts";
import type { Expr } from "../netlist/expression.ts";
import type { SourceLocation } from "../netlist/location.ts";
import {
  allStatements,
  statementsOf,
  type BitRange,
  type Branch,
  type ClockedProcess,
  type ModuleNetlist,
  type Process,
  type Statement,
} from "../netlist/module.ts";
import { cached } from "../netlist/walk.ts";

/** An expression in a module that a fault can change. Assertions and cover points have none. */
export interface Site {
  readonly at: SourceLocation;
  /** Tells the site from others on its line, in every configuration. */
  readonly name: string;
  /** A `pattern` is the condition of a `match` arm: the user wrote none of its operators. */
  readonly kind: "value" | "condition" | "pattern" | "reset";
  readonly value: Expr;
  /** High while the value is used. */
  readonly reached: Expr;
  /** Present if the value is used only on this process's clock edge. */
  readonly sampledBy?: ClockedProcess;
  /** The bits that the value is assigned to. */
  readonly target?: BitRange;
  /** The statements that a condition decides on. */
  readonly governs?: readonly Statement[];
}

type Change = (site: Site) => Expr;
type Context = Pick<Site, "reached" | "sampledBy"> & { readonly arm?: { line: number; name: string } };

const always = allOnes(1);

/** A copy of one module, without those below it, in which each site has the value that `change` gives. */
export function mapSites(module: ModuleNetlist, change: Change): ModuleNetlist {
  return {
    ...module,
    processes: module.processes.map((process) => mapProcess(process, change)),
    drivers: module.drivers.map((driver) => {
      const { target, value, enable, at } = driver;
      const { name } = target.signal;
      return {
        ...driver,
        value: change({ at, name: `the value driven on ${name}`, kind: "value", value, reached: enable }),
        enable: change({ at, name: `the enable for ${name}`, kind: "condition", value: enable, reached: always }),
      };
    }),
  };
}

const sites = new WeakMap<ModuleNetlist, Site[]>();

export const sitesOf = (module: ModuleNetlist): readonly Site[] =>
  cached(sites, module, () => {
    const found: Site[] = [];
    mapSites(module, (site) => (found.push(site), site.value));
    return found;
  });

function mapProcess(process: Process, change: Change): Process {
  if (process.kind !== "clocked") return { ...process, body: mapBody(process.body, { reached: always }, change) };
  const { at, reset, asyncReset, asyncLoad } = process;
  const governs = statementsOf(process).filter(
    (statement) => statement.kind === "assign" && statement.target.signal.resetValue !== undefined,
  );
  const mapReset = (name: string, value?: Expr, sampledBy?: ClockedProcess): Expr | undefined =>
    value && change({ at, name, kind: "reset", value, reached: always, sampledBy, governs });
  return {
    ...process,
    reset: mapReset("the reset", reset, process),
    asyncReset: mapReset("the asynchronous reset", asyncReset),
    asyncLoad: asyncLoad && {
      enable: change({
        at,
        name: "the enable of asyncLoad",
        kind: "condition",
        value: asyncLoad.enable,
        reached: always,
        governs: allStatements(asyncLoad.body),
      }),
      body: mapBody(asyncLoad.body, { reached: asyncLoad.enable }, change),
    },
    body: mapBody(process.body, { reached: always, sampledBy: process }, change),
  };
}

function mapBody(body: readonly Statement[], context: Context, change: Change): Statement[] {
  const { reached, sampledBy, arm } = context;
  return body.map((statement) => {
    if (statement.kind === "branch") return mapBranch(statement, context, change);
    const { at } = statement;
    // The rows of a decode table all have the table's line.
    const where = arm?.line === at.source.line ? ` (${arm.name})` : "";
    const mapValue = (name: string, value: Expr, target?: BitRange): Expr =>
      change({ at, name: name + where, kind: "value", value, reached, sampledBy, target });
    if (statement.kind === "assign") {
      const { target, value } = statement;
      return { ...statement, value: mapValue(`the value for ${target.signal.name}`, value, target) };
    }
    if (statement.kind !== "write") return statement;
    const { memory, address, data, mask } = statement;
    return {
      ...statement,
      address: mapValue(`the write address of ${memory.name}`, address),
      data: mapValue(`the write data of ${memory.name}`, data),
      mask: mask && mapValue(`the write mask of ${memory.name}`, mask),
    };
  });
}

function mapBranch(branch: Branch, { reached, sampledBy }: Context, change: Change): Branch {
  let remaining = reached;
  const arms = branch.arms.map(({ condition, body, at }, index) => {
    const name = armName(branch, index);
    const tested = remaining;
    if (condition !== undefined) remaining = and(tested, not(condition));
    const taken = condition === undefined ? tested : and(tested, condition);
    return {
      at,
      condition:
        condition &&
        change({
          at,
          name: `the condition of ${name}`,
          kind: branch.subject === undefined ? "condition" : "pattern",
          value: condition,
          reached: tested,
          sampledBy,
          get governs() {
            return allStatements(branch.arms.slice(index).flatMap((later) => later.body));
          },
        }),
      body: mapBody(body, { reached: taken, sampledBy, arm: { line: at.source.line, name } }, change),
      patterns: branch.arms[index].patterns,
    };
  });
  return { ...branch, arms };
}

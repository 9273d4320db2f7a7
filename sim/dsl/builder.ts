import { noArgs } from "../netlist/build.ts";
import { DesignError } from "../netlist/errors.ts";
import type { Expr, MemoryNode, SignalNode } from "../netlist/expression.ts";
import type { SourceLocation } from "../netlist/location.ts";
import {
  describeRange,
  rangesOf,
  type Crossing,
  type Instance,
  type ModuleNetlist,
  type Port,
  type Process,
  type Statement,
  type TriStateDriver,
} from "../netlist/module.ts";

/** Bodies are synchronous, so the one that is running is the one that the DSL's functions add to. */
let active: ModuleBuilder | undefined;

export function currentBuilder(what: string): ModuleBuilder {
  if (active === undefined)
    throw new DesignError(`${what} describes hardware, so it belongs in the body of defineModule().`);
  return active;
}

/** A value as error messages call it: by its path, if it has one. */
export function describe(node: Expr): string {
  const named = node.op === "signal" || (node.op === "slice" && node.args[0].op === "signal");
  const path = active?.path ?? "";
  if (named) return describeRange(path, rangesOf(node)[0]);
  return path === "" ? "an expression" : `an expression in ${path}`;
}

export function runSynchronously(body: () => unknown): void {
  if (body() instanceof Promise) {
    throw new DesignError(
      "a function that describes hardware cannot be async.\nAwait what it needs before defineModule().",
    );
  }
}

/** Hands out each name once, numbering repeats. */
class Names {
  readonly #uses = new Map<string, number>();

  take(wanted: string): string {
    if (typeof wanted !== "string" || wanted === "")
      throw new DesignError(`a name must be text, but got ${JSON.stringify(wanted)}.`);
    let name = wanted;
    for (let uses = this.#uses.get(name); uses !== undefined && this.#uses.has(name); uses++) {
      this.#uses.set(wanted, uses + 1);
      name = `${wanted}_${uses}`;
    }
    this.#uses.set(name, 1);
    return name;
  }
}

/** Collects what the body of one module declares. */
export class ModuleBuilder {
  readonly ports: Port[] = [];
  readonly memories: MemoryNode[] = [];
  readonly instances: Instance[] = [];
  readonly processes: Process[] = [];
  readonly drivers: TriStateDriver[] = [];
  readonly crossings: Crossing[] = [];
  readonly signalNames = new Names();
  readonly instanceNames = new Names();
  /** Work that needs the whole body to have run. */
  readonly finishers: (() => void)[] = [];
  readonly assigned = new Set<SignalNode>();
  readonly #signals: SignalNode[] = [];
  #block: { statements: Statement[]; process: Process["kind"] } | undefined;

  constructor(readonly path: string) {}

  build(name: string, at: SourceLocation, body: () => unknown): ModuleNetlist {
    const outer = active;
    // oxlint-disable-next-line no-this-alias, no-this-assignment -- the DSL finds its module here
    active = this;
    try {
      runSynchronously(body);
      for (const finish of this.finishers) finish();
    } finally {
      active = outer;
    }
    const { ports, memories, instances, processes, drivers, crossings } = this;
    return { name, ports, signals: this.#signals, memories, instances, processes, drivers, crossings, at };
  }

  /** The kind of the process whose body is running. */
  get process(): Process["kind"] | undefined {
    return this.#block?.process;
  }

  declare(fields: Omit<SignalNode, "op" | "args">): SignalNode {
    const node: SignalNode = { op: "signal", args: noArgs, ...fields, name: this.signalNames.take(fields.name) };
    if (node.role === "signal" || node.role === "net") this.#signals.push(node);
    return node;
  }

  /** Outside a process, the statement becomes a process of its own. */
  emit(statement: Statement, at: SourceLocation): void {
    if (statement.kind === "assign") this.assigned.add(statement.target.signal);
    if (this.#block === undefined) this.processes.push({ kind: "comb", body: [statement], at });
    else this.#block.statements.push(statement);
  }

  /** The statements that `body` emits. Without a process they are continuous. */
  collect(process: Process["kind"] | undefined, body: () => unknown): Statement[] {
    const outer = this.#block;
    const statements: Statement[] = [];
    this.#block = process === undefined ? undefined : { statements, process };
    try {
      runSynchronously(body);
    } finally {
      this.#block = outer;
    }
    return statements;
  }
}

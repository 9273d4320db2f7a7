import type { Direction } from "../../dsl/ports.ts";
import { bitsOf, ones } from "../../netlist/bigint.ts";
import type { SourceLine } from "../../netlist/location.ts";
import { cached } from "../../netlist/walk.ts";
import { bottomUp } from "../bottom-up.ts";
import { block, call, constant, member, method, name, options, type Code, type Statement } from "../code/code.ts";
import type { Identifiers } from "../code/identifiers.ts";
import { shareValues } from "../code/share.ts";
import { compareLines, refusal } from "../messages.ts";
import {
  wireChunks,
  type Case,
  type Cell,
  type Memory,
  type RtlilModule,
  type Spec,
  type Wire,
} from "../tools/rtlil.ts";
import { checkCode } from "./checks.ts";
import { plainName, type Context } from "./context.ts";
import { instanceStatements, isJoinable, type Interface, type Placed } from "./instances.ts";
import { memoryDeclaration } from "./memories.ts";
import { Nets } from "./nets.ts";
import { Processes } from "./processes.ts";
import { Renderer } from "./render.ts";
import { initialValues, Masks, pullsIn, Reads, runsOf } from "./signals.ts";
import type { Value } from "./values.ts";
import { isClocked, port, Wires, type Driver } from "./wires.ts";

const hasZ = (spec: Spec): boolean => spec.some((chunk) => "bits" in chunk && chunk.bits.includes("z"));
const assignsZ = ({ assignments, switches }: Case): boolean =>
  assignments.some(([, source]) => hasZ(source)) || switches.some(({ cases }) => cases.some(assignsZ));

const computes = (root: Value): boolean =>
  bottomUp<Value, boolean>(
    ({ args }) => args,
    ({ kind, args }, resultOf) => kind === "operation" || kind === "read" || args.some(resultOf),
  )(root);

/** One module of RTLIL as a call of `defineModule`. */
export class ModuleTranslation {
  readonly #wires: Wires;
  readonly #nets: Nets;
  readonly #render: Renderer;
  readonly #processes: Processes;
  readonly #pulls: Map<Wire, string>;
  readonly #initial: ReturnType<typeof initialValues>;
  readonly #driven = new Masks();
  readonly #reads: Reads;
  readonly #names = new Map<Wire | Memory, string>();
  readonly #ports: Wire[];

  constructor(
    private readonly module: RtlilModule,
    private readonly instances: readonly Placed[],
    private readonly identifiers: Identifiers,
    private readonly context: Context,
  ) {
    const wires = (this.#wires = new Wires(module, context, /\.vhdl?$/i.test(context.lineOf(module)?.file ?? "")));
    const specs = [
      ...module.connections.map(([, source]) => source),
      ...module.cells.flatMap(({ connections }) => [...connections.values()]),
    ];
    const nets = (this.#nets = new Nets(wires, specs.some(hasZ) || module.processes.some(assignsZ)));
    this.#render = new Renderer(wires.values, (thing) =>
      "size" in thing || thing.port === undefined
        ? name(this.#identifierOf(thing))
        : member(name("io"), plainName(thing.name)),
    );
    this.#processes = new Processes(module, wires, nets, this.#render, context);
    this.#ports = [...module.wires.values()]
      .filter((wire) => wire.port !== undefined)
      .sort((a, b) => (a.port?.index ?? 0) - (b.port?.index ?? 0));
    this.#pulls = pullsIn(module, wires, context);
    for (const wire of [...this.#pulls.keys(), ...this.#ports.filter((each) => each.port?.direction === "inout")])
      nets.shared.add(wire);
    const inputs = this.#connectInstances();
    this.#initial = initialValues(wires, context);

    const writes = module.processes.flatMap(({ syncs }) =>
      syncs.flatMap((sync) => [
        sync.signal,
        ...sync.writes.flatMap(({ address, data, enable }) => [address, data, enable]),
      ]),
    );
    const checks = this.#cells("$check").flatMap(({ connections }) => [...connections.values()]);
    const kept = [...wires.named].filter(
      (wire) => wire.port !== undefined || this.#driven.has(wire) || !this.#isScratch(wire),
    );
    this.#reads = new Reads(
      wires,
      kept,
      [...inputs, ...writes, ...checks].map((spec) => wires.valueOf(spec)),
    );
  }

  #cells(prefix: string): Cell[] {
    return this.module.cells.filter(({ type }) => type.startsWith(prefix));
  }

  #identifierOf(thing: Wire | Memory): string {
    return cached(this.#names, thing, () =>
      this.identifiers.take("size" in thing ? plainName(thing.name) : this.#wires.nameOf(thing)),
    );
  }

  /** Loop counters, which several blocks may share, and the like: they are kept only if something reads them. */
  #isScratch(wire: Wire): boolean {
    const drivers = this.#wires.driversOf(wire);
    const processes = new Set(drivers.map(({ process }) => process));
    const isCounter =
      !processes.has(undefined) &&
      (processes.size > 1
        ? drivers.every(({ width }) => width === wire.width)
        : wire.signed && wire.width === 32 && drivers.every(({ value }) => !computes(value())));
    return (
      this.#wires.isGenerated(wire) ||
      drivers.length === 0 ||
      (isCounter && !this.context.implicit.has(plainName(wire.name)))
    );
  }

  /** Returns what the instances read. */
  #connectInstances(): Spec[] {
    const inputs: Spec[] = [];
    for (const { cell, child } of this.instances) {
      for (const [key, { direction }] of child.ports) {
        const spec = port(cell, key);
        if (direction === "input" || (direction === "inout" && !isJoinable(spec))) inputs.push(spec);
        else {
          for (const chunk of wireChunks(spec)) {
            this.#wires.named.add(chunk.wire);
            this.#driven.add(chunk);
            if (direction === "inout") this.#nets.shared.add(chunk.wire);
          }
        }
      }
    }
    return inputs;
  }

  /** An output that can float becomes an inout. */
  #directionOf(wire: Wire): Direction {
    return this.#nets.isNet(wire) ? "inout" : (wire.port?.direction ?? "output");
  }

  get ports(): Interface["ports"] {
    return new Map(
      this.#ports.map((wire) => [plainName(wire.name), { direction: this.#directionOf(wire), width: wire.width }]),
    );
  }

  definition(moduleName: string): Code {
    const { module, context, identifiers } = this;
    const inner = [...this.#reads.live]
      .filter((wire) => wire.port === undefined)
      .sort((a, b) => compareLines(context.lineOf(a), context.lineOf(b)));
    for (const thing of [...inner, ...module.memories.values()]) this.#identifierOf(thing);
    const logic = this.#logic();
    const contents = new Map<Memory, Cell[]>();
    for (const cell of this.#cells("$meminit")) cached(contents, this.#wires.memoryOf(cell), () => []).push(cell);
    const declarations = [
      ...inner.map((wire) => ({ name: this.#identifierOf(wire), code: this.#declaration(wire) })),
      ...[...module.memories.values()].map((memory) => ({
        name: this.#identifierOf(memory),
        code: memoryDeclaration(memory, contents.get(memory) ?? [], this.#wires, context),
      })),
    ];
    const ports: Code = {
      kind: "object",
      entries: this.#ports.map((wire) => [plainName(wire.name), this.#declaration(wire)]),
    };
    return call(
      "defineModule",
      [constant(moduleName), ports, block([...declarations, ...shareValues(logic, identifiers)], "io")],
      context.lineOf(module),
    );
  }

  #declaration(wire: Wire): Code {
    const isNet = this.#nets.isNet(wire);
    const init = this.#wires.driversOf(wire).length > 0 ? this.#initial.values.get(wire) : undefined;
    const reset = this.#processes.resets.get(wire);
    const given = isNet ? { pull: this.#pulls.get(wire) } : { init, reset: reset === init ? undefined : reset };
    const fields = Object.entries(given).map(([key, value]) => [
      key,
      value === undefined ? undefined : constant(value),
    ]);
    const shape = [constant(wire.width), ...options(Object.fromEntries(fields))];
    const at = this.context.lineOf(wire);
    if (wire.port !== undefined) return call(this.#directionOf(wire), shape, at);
    return call(isNet ? "net" : "signal", [constant(this.#wires.nameOf(wire)), ...shape], at);
  }

  /** In the order of the source. */
  #logic(): Statement[] {
    const { module, context, identifiers } = this;
    const [wires, processes, render] = [this.#wires, this.#processes, this.#render];
    const blocks: { at: SourceLine | undefined; statements: Statement[] }[] = [];
    const add = (at: SourceLine | undefined, codes: readonly Code[]): number =>
      blocks.push({ at, statements: codes.map((code) => ({ code })) });
    const byProcess = new Map(module.processes.map((process) => [process, new Array<Driver>()]));
    for (const wire of this.#reads.live) {
      for (const driver of wires.driversOf(wire)) {
        this.#driven.add(driver);
        if (driver.process === undefined) add(driver.at, processes.level([driver]));
        else byProcess.get(driver.process)?.push(driver);
      }
      add(context.lineOf(wire), this.#undriven(wire));
    }
    for (const [process, drivers] of byProcess) {
      if (isClocked(process)) add(context.lineOf(process), processes.clocked(process, drivers));
      else if (drivers.length > 0) add(context.lineOf(process), processes.level(drivers));
    }
    for (const cell of this.#cells("$check"))
      add(context.lineOf(cell), checkCode(cell, wires, processes, render, context));
    for (const placed of this.instances)
      blocks.push({
        at: context.lineOf(placed.cell),
        statements: instanceStatements(placed, { wires, nets: this.#nets, render, identifiers, context }),
      });
    return blocks.sort((a, b) => compareLines(a.at, b.at)).flatMap(({ statements }) => statements);
  }

  /** Gives a value to the bits that are needed and have no driver. */
  #undriven(wire: Wire): Code[] {
    const { context } = this;
    const at = context.lineOf(wire);
    const wireName = this.#wires.nameOf(wire);
    const driven = this.#driven.of(wire);
    if (context.implicit.has(wireName) && wire.port === undefined) {
      if (wireName.startsWith("$")) throw refusal(at, `${wireName} is testbench code, which cannot be imported.`);
      const isHierarchical =
        this.instances.some(({ cell }) => wireName.startsWith(`${plainName(cell.name)}.`)) ||
        (driven === 0n && wireName.includes("."));
      if (isHierarchical)
        throw refusal(
          at,
          `${wireName} reaches into another module, which cannot be imported.\nPass it through a port.`,
        );
      if (driven === 0n && !this.#initial.given.has(wire))
        throw refusal(at, `${wireName} is neither declared nor driven.`);
    }
    if (wire.port?.direction === "input") {
      if (driven !== 0n)
        throw refusal(
          this.#wires.driversOf(wire).at(0)?.at ?? at,
          `the input ${wireName} is driven inside its module.\nDeclare it as an inout.`,
        );
      return [];
    }
    if (this.#nets.isNet(wire)) return [];
    const given = this.#initial.given.of(wire);
    const missing = (wire.port === undefined ? this.#reads.of(wire) | given : ones(wire.width)) & ~driven;
    if ((missing & ~given) !== 0n)
      context.notes.push({
        at,
        text: `nothing drives ${driven === 0n ? "" : "some bits of "}${wireName}, so 0 is read.`,
      });
    const init = this.#initial.values.get(wire) ?? 0n;
    return runsOf(wire, missing).map(({ lo, width }) =>
      method(this.#render.target(wire, lo, width), "assign", [constant(bitsOf(init, lo, width))], at),
    );
  }
}

import type { Expr } from "../netlist/expression.ts";
import type { SourceLocation } from "../netlist/location.ts";
import type { Crossing } from "../netlist/module.ts";
import { cached, rewriter } from "../netlist/walk.ts";
import { Chains, type FlipFlopBit } from "./chains.ts";
import type { Circuit, FlipFlop, Source } from "./circuit.ts";
import { isWithin, type Domains } from "./domains.ts";
import { allOf, sourcesOf, type Demand } from "./trace.ts";
import { termsOf, type Wire } from "./wiring.ts";

/** A register or a memory, and the pin of it through which a value enters. */
export interface Sink {
  readonly path: string;
  readonly at: SourceLocation;
  readonly domain: string;
  readonly pin: "data" | "reset" | "clock";
  /** Another flip-flop copies it, so it may be meant as a synchroniser. */
  readonly isCopied?: boolean;
}

interface Route {
  readonly sink: Sink;
  /** Straight into a synchroniser, through logic into one, or into something else. */
  readonly way: "synchroniser" | "logic" | "bare";
  /** The synchroniser's flip-flop. */
  readonly stage?: FlipFlopBit;
  readonly crossings: readonly Crossing[];
}

/** Some bits of a source that is, or may be, of another domain than its reader. */
export interface Read extends Route {
  readonly source: Source;
  readonly bits: bigint;
}

export const isDeclared = ({ crossings }: Pick<Read, "crossings">, ...kinds: Crossing["kind"][]): boolean =>
  crossings.some(({ kind }) => kinds.includes(kind));

export const findReads = (circuit: Circuit, domains: Domains): Read[] => new ReadFinder(circuit, domains).run();

class ReadFinder {
  readonly #reads: Read[] = [];
  readonly #chains: Chains;
  /** For each domain: whether a node has anything from elsewhere under it. This keeps each search short. */
  readonly #suspects = new Map<string, (node: Expr) => boolean>();
  readonly #clocks = new Set<Expr>();

  constructor(
    private readonly circuit: Circuit,
    private readonly domains: Domains,
  ) {
    this.#chains = new Chains(circuit, domains);
  }

  run(): Read[] {
    for (const flipFlop of this.circuit.flipFlops.values()) this.#flipFlop(flipFlop);
    for (const { memory, trigger, enable, address, data, mask, at } of this.circuit.design.writes) {
      if (trigger.kind === "settled") continue;
      const sink: Sink = { path: memory.name, at, domain: this.domains.ofClock(trigger.clock), pin: "data" };
      this.#trace([enable, address, data, mask].map(allOf), { sink, way: "bare", crossings: [] });
      this.#clock(trigger.clock, sink);
    }
    return this.#reads.filter(
      ({ sink, source }) =>
        sink.pin !== "clock" ||
        this.domains.ofSource(source).length === 0 ||
        this.domains.ofSource(source).some((domain) => !isWithin(domain, sink.domain)),
    );
  }

  #flipFlop(flipFlop: FlipFlop): void {
    const { path, at, state, clocked, load } = flipFlop;
    const stages = this.#chains.bitsOf(flipFlop);
    const domain = this.domains.ofClock(clocked.trigger.clock);
    const isCopied = stages.some(({ copies }) => copies.some((copy) => this.#domainOf(copy) === domain));
    const sink: Sink = { path, at, domain, pin: "data", isCopied };
    const crossing = this.circuit.declared.get(state);
    const crossings = crossing === undefined ? [] : [crossing];
    this.#clock(clocked.trigger.clock, sink);

    let bare = 0n;
    for (const stage of stages) {
      if (this.#chains.secondStageOf(stage) === undefined) bare |= 1n << BigInt(stage.bit);
      else {
        this.#intoStage(stage.data, { sink, stage, crossings });
        this.#trace(stage.guards.map(allOf), { sink, way: "logic", crossings });
      }
    }
    this.#trace([[clocked.next, bare]], { sink, way: "bare", crossings });

    if (load === undefined) return;
    const reset = {
      sink: { path, at, domain, pin: "reset" },
      crossings: crossing?.kind === "waived" ? crossings : [],
    } as const;
    if (!stages.every((stage) => this.#chains.isResetStage(stage)))
      return this.#trace([allOf(load.enable), allOf(load.value)], { ...reset, way: "bare" });
    for (const stage of stages.filter(({ data }) => data.node.op === "const"))
      for (const term of termsOf(this.circuit, load.enable)) this.#intoStage(term, { ...reset, stage });
  }

  #domainOf({ flipFlop }: FlipFlopBit): string {
    return this.domains.ofSource(flipFlop.state)[0];
  }

  #clock(clock: Expr, { path, at, domain }: Sink): void {
    if (this.#clocks.has(clock)) return;
    this.#clocks.add(clock);
    this.#trace([allOf(clock)], { sink: { path, at, domain, pin: "clock" }, way: "bare", crossings: [] });
  }

  #intoStage({ node, bit, crossings }: Wire, route: Omit<Route, "way">): void {
    const { flipFlops, ports, design } = this.circuit;
    // A pad is one wire, whoever drives it.
    const isPad = design.top.signals.some(({ outside, value }) => outside?.enable !== undefined && value === node);
    const way = flipFlops.has(node) || ports.has(node) || isPad ? "synchroniser" : "logic";
    this.#trace([[node, 1n << BigInt(bit)]], { ...route, way, crossings: [...route.crossings, ...crossings] });
  }

  /** Each declared wire on the way starts a search of its own, so that it covers only what passes through it. */
  #trace(roots: readonly Demand[], route: Route): void {
    const { circuit } = this;
    const isSuspect = this.#suspectsFor(route.sink.domain);
    const sources = sourcesOf(circuit, roots, (demand) => {
      const [node] = demand;
      if (!isSuspect(node)) return false;
      const crossing = circuit.flipFlops.has(node) ? undefined : circuit.declared.get(node);
      if (crossing === undefined || isDeclared(route, "waived", crossing.kind)) return true;
      this.#trace([demand], { ...route, crossings: [...route.crossings, crossing] });
      return false;
    });
    for (const [source, bits] of sources)
      if (this.#mayBeForeign(source, route.sink.domain)) this.#reads.push({ ...route, source, bits });
  }

  #mayBeForeign(source: Source, domain: string): boolean {
    const own = this.domains.ofSource(source);
    return own.length === 0 ? this.circuit.ports.has(source) : own.some((other) => other !== domain);
  }

  #suspectsFor(domain: string): (node: Expr) => boolean {
    return cached(this.#suspects, domain, () =>
      rewriter<boolean>((node, args) => {
        if (node.op === "signal") return this.circuit.latches.has(node) || this.#mayBeForeign(node, domain);
        return args.includes(true) || (node.op === "read" && this.#mayBeForeign(node.memory, domain));
      }),
    );
  }
}

import { InputError } from "../netlist/errors.ts";
import type { Expr } from "../netlist/expression.ts";
import { cached } from "../netlist/walk.ts";
import type { Circuit, Source } from "./circuit.ts";
import { sourcesOf } from "./trace.ts";
import { follow, valueOf, wireAt } from "./wiring.ts";

/** What the netlist cannot say about the world outside. Ports go by their names. */
export interface DomainOptions {
  /** Groups of clock inputs with a fixed phase between them, such as those of one PLL. Each group is one domain. */
  readonly sameDomain?: readonly (readonly string[])[];
  /** The clock input that drives an input, or `"async"`. An input that is left out belongs to the domain that uses it. */
  readonly inputs?: Readonly<Record<string, string>>;
}

/** A domain goes by the name of its clock input. One behind a clock multiplexer joins the names with this. */
const separator = " or ";
const clockLikeName = /cl(oc)?k(?!_?en)/i;

/** Whether every clock of `part` is one of `whole`. */
export const isWithin = (part: string, whole: string): boolean =>
  part.split(separator).every((clock) => whole.split(separator).includes(clock));

/** Sorts clocks into domains: all that are gated, inverted or divided from one input share its domain. */
export class Domains {
  readonly all: readonly string[];
  readonly #roots = new Map<Expr, readonly string[]>();
  readonly #ofSource = new Map<Source, readonly string[]>();
  /** The inputs that clock something with no gate between. */
  readonly #plainClocks = new Set<Expr | Source>();
  readonly #clockNames = new Set<string>();
  readonly #leaders = new Map<string, string>();

  constructor(
    private readonly circuit: Circuit,
    { sameDomain = [], inputs = {} }: DomainOptions,
  ) {
    const { design, flipFlops, ports } = circuit;
    const triggers = [...[...flipFlops.values()].map(({ clocked }) => clocked), ...design.writes];
    const clocks = new Set(triggers.flatMap(({ trigger }) => (trigger.kind === "settled" ? [] : [trigger.clock])));
    for (const clock of clocks) this.#plainClocks.add(follow(circuit, wireAt(clock)).node);
    for (const clock of clocks) for (const name of this.#rootsOf(clock)) this.#clockNames.add(name);
    for (const group of sameDomain) this.#join(group);
    this.all = [...new Set([...clocks].map((clock) => this.ofClock(clock)))].sort();

    for (const { state, clocked } of flipFlops.values())
      this.#ofSource.set(state, [this.ofClock(clocked.trigger.clock)]);
    for (const { memory, trigger } of design.writes) {
      if (trigger.kind === "settled") continue;
      this.#ofSource.set(memory, [...new Set([...this.ofSource(memory), this.ofClock(trigger.clock)])]);
    }
    const names = [...ports.values()].map(({ name }) => name);
    const unknown = Object.keys(inputs).find((name) => !names.includes(name));
    if (unknown !== undefined)
      throw new InputError(`${design.top.name} has no input "${unknown}". It has ${names.join(", ")}.`);
    for (const node of design.inputs) {
      const name = ports.get(node)?.name;
      if (name === undefined) continue;
      const clock = Object.hasOwn(inputs, name) ? inputs[name] : this.#clockNames.has(name) ? name : undefined;
      if (clock !== undefined) this.#ofSource.set(node, [clock === "async" ? clock : this.#leaderOf(clock)]);
    }
  }

  ofClock(clock: Expr): string {
    const leaders = new Set(this.#rootsOf(clock).map((name) => this.#leaders.get(name) ?? name));
    return leaders.size === 0 ? "no clock" : [...leaders].sort().join(separator);
  }

  /** None for a ROM or an input of unknown domain; several for a memory that several write. */
  ofSource(source: Source): readonly string[] {
    return this.#ofSource.get(source) ?? [];
  }

  #leaderOf(name: string): string {
    if (this.#clockNames.has(name)) return this.#leaders.get(name) ?? name;
    const choices = this.#clockNames.size === 0 ? "none" : [...this.#clockNames].join(", ");
    throw new InputError(`${this.circuit.design.top.name} has no clock input "${name}". It has ${choices}.`);
  }

  #join(group: readonly string[]): void {
    const leaders = group.map((name) => this.#leaderOf(name));
    for (const name of this.#clockNames)
      if (leaders.includes(this.#leaderOf(name))) this.#leaders.set(name, leaders[0]);
  }

  /** The clock inputs that a clock is made from. */
  #rootsOf(clock: Expr): readonly string[] {
    return cached(this.#roots, clock, () => {
      // A register may help to make its own clock.
      this.#roots.set(clock, []);
      const wire = follow(this.circuit, wireAt(clock));
      const isMultiplexer = wire.node.op === "mux" && wire.node.args.slice(1).every(({ op }) => op !== "const");
      if (!isMultiplexer) return this.#rootsOfGate(valueOf(wire));
      const legs = wire.node.args.slice(1).map((node) => (node.width === 1 ? node : valueOf({ ...wire, node })));
      return [...new Set(legs.flatMap((leg) => this.#rootsOf(leg)))];
    });
  }

  /** Of the inputs of a gate, those that look most like clocks; the others are its enables. */
  #rootsOfGate(gate: Expr): readonly string[] {
    const { flipFlops, ports } = this.circuit;
    const sources = [...sourcesOf(this.circuit, [[gate, 1n]])];
    const inputs = sources.flatMap(([source, bits]) => {
      const port = ports.get(source);
      if (port === undefined) return [];
      const name = port.width === 1 ? port.name : `${port.name}[${bits.toString(2).length - 1}]`;
      return [{ name, isClock: this.#plainClocks.has(source) || clockLikeName.test(name) }];
    });
    const clocks = inputs.filter(({ isClock }) => isClock).map(({ name }) => name);
    if (clocks.length > 0) return clocks;
    const dividers = sources.flatMap(([source]) => flipFlops.get(source) ?? []);
    const divided = dividers.flatMap(({ clocked }) => this.#rootsOf(clocked.trigger.clock));
    return divided.length > 0 ? [...new Set(divided)] : inputs.map(({ name }) => name);
  }
}

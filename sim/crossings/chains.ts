import type { Expr } from "../netlist/expression.ts";
import { cached } from "../netlist/walk.ts";
import type { Circuit, FlipFlop, Source } from "./circuit.ts";
import type { Domains } from "./domains.ts";
import { allOf, sourcesOf, type Demand } from "./trace.ts";
import { pinOf, type Pin } from "./wiring.ts";

export interface FlipFlopBit extends Pin {
  readonly flipFlop: FlipFlop;
  readonly bit: number;
  /** The flip-flops that copy this one. */
  readonly copies: FlipFlopBit[];
}

/** Finds flip-flops that stand in a row, bit by bit, so that a shift register counts too. */
export class Chains {
  readonly #bits = new Map<Expr, FlipFlopBit[]>();
  /** The bits that something other than a plain copy reads. Assertions do not count: they are not built. */
  readonly #used: ReadonlyMap<Source, bigint>;
  readonly #resetStages = new Set<FlipFlopBit>();

  constructor(
    private readonly circuit: Circuit,
    private readonly domains: Domains,
  ) {
    const { design, flipFlops } = circuit;
    const uses: Demand[] = design.top.signals
      .filter(({ declaration }) => declaration.role === "output" || declaration.role === "inout")
      .map(({ value }) => allOf(value));
    for (const { enable, address, data, mask } of design.writes) uses.push(...[enable, address, data, mask].map(allOf));
    for (const flipFlop of flipFlops.values()) {
      const { clocked, load } = flipFlop;
      uses.push(allOf(clocked.trigger.clock), ...(load === undefined ? [] : [allOf(load.enable), allOf(load.value)]));
      for (const stage of this.bitsOf(flipFlop)) {
        const original = flipFlops.get(stage.data.node);
        if (original === undefined) uses.push([stage.data.node, 1n << BigInt(stage.data.bit)]);
        else this.bitsOf(original)[stage.data.bit].copies.push(stage);
        for (const guard of stage.guards) uses.push([guard, 1n]);
      }
    }
    this.#used = sourcesOf(circuit, uses);
    for (const bits of this.#bits.values()) for (const stage of bits) this.#findResetChain(stage);
  }

  bitsOf(flipFlop: FlipFlop): readonly FlipFlopBit[] {
    return cached(this.#bits, flipFlop.state, () =>
      Array.from({ length: flipFlop.state.width }, (_, bit) => ({
        ...pinOf(this.circuit, flipFlop, bit),
        flipFlop,
        bit,
        copies: [],
      })),
    );
  }

  /** The flip-flop of the same domain that copies this one, if nothing else reads it. */
  secondStageOf({ flipFlop, bit, copies }: FlipFlopBit): FlipFlopBit | undefined {
    if (copies.length !== 1 || (((this.#used.get(flipFlop.state) ?? 0n) >> BigInt(bit)) & 1n) === 1n) return undefined;
    const [own, next] = [flipFlop, copies[0].flipFlop].map(({ state }) => this.domains.ofSource(state)[0]);
    return own === next && copies[0].copies !== copies ? copies[0] : undefined;
  }

  /** Whether it is one of two or more in a row that an asynchronous reset sets, and that then shift in a constant. */
  isResetStage(stage: FlipFlopBit): boolean {
    return this.#resetStages.has(stage);
  }

  #findResetChain(first: FlipFlopBit): void {
    const isReset = (stage: FlipFlopBit | undefined): stage is FlipFlopBit =>
      stage?.flipFlop.load?.value.op === "const";
    if (first.data.node.op !== "const" || !isReset(first)) return;
    const resets = this.#resetsOf(first);
    let stage = first;
    for (let next = this.secondStageOf(stage); isReset(next); next = this.secondStageOf(stage)) {
      const own = this.#resetsOf(next);
      if (own.size !== resets.size || [...own].some(([source, bits]) => resets.get(source) !== bits)) return;
      this.#resetStages.add(stage).add(next);
      stage = next;
    }
  }

  #resetsOf({ flipFlop: { load } }: FlipFlopBit): Map<Source, bigint> {
    return sourcesOf(this.circuit, load === undefined ? [] : [allOf(load.enable)]);
  }
}

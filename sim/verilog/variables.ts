import { bitsOf } from "../netlist/bigint.ts";
import { constant } from "../netlist/build.ts";
import type { SignalNode } from "../netlist/expression.ts";
import type { BitRange } from "../netlist/module.ts";
import { cached, entry } from "../netlist/walk.ts";
import { targetsOf, type Block } from "./blocks.ts";
import { dimension, literal, partSelect } from "./code.ts";
import type { Symbols } from "./symbols.ts";

/** A Verilog `reg`: a whole signal, or the bits of one that a single block assigns. */
export interface Variable extends BitRange {
  readonly name: string;
  readonly holdsState: boolean;
}

/** Which signals are `reg`s. One that several blocks assign is a wire, fed by a `reg` for each `always`. */
export class Variables {
  readonly all: Variable[] = [];
  readonly #bySignal = new Map<SignalNode, Variable[]>();

  constructor(
    private readonly symbols: Symbols,
    blocks: readonly Block[],
  ) {
    const runs = new Map<SignalNode, { range: BitRange; block: Block }[]>();
    for (const block of blocks)
      for (const range of targetsOf(block)) cached(runs, range.signal, () => []).push({ range, block });
    for (const [signal, list] of runs) {
      const own = symbols.nameOf(signal);
      for (const {
        range: { lo, width },
        block,
      } of list) {
        if (block.kind === "assign") continue;
        const name =
          width === signal.width ? own : symbols.fresh(`${own}_${width === 1 ? lo : `${lo + width - 1}_${lo}`}`);
        const variable = { signal, lo, width, name, holdsState: block.kind !== "comb" };
        this.all.push(variable);
        cached(this.#bySignal, signal, () => []).push(variable);
      }
    }
  }

  /** The variables that are only part of their signal. */
  get pieces(): Variable[] {
    return this.all.filter(({ signal, width }) => width < signal.width);
  }

  declaration(signal: SignalNode): string {
    const variable = this.#bySignal.get(signal)?.[0];
    if (variable?.width === signal.width) return this.regDeclaration(variable);
    return `wire ${dimension(signal.width)}${this.symbols.nameOf(signal)}`;
  }

  regDeclaration({ signal, lo, width, name, holdsState }: Variable): string {
    const declared = `reg ${dimension(width, lo)}${name}`;
    if (!holdsState || signal.init === undefined) return declared;
    const init = bitsOf(signal.init, lo, width);
    // A port is declared before any `localparam`.
    const label = signal.role === "output" ? undefined : this.symbols.labelFor(signal, constant(width, init));
    return `${declared} = ${label ?? literal(width, init)}`;
  }

  /** The bits as an `assign` names them. */
  wire({ signal, lo, width }: BitRange): string {
    return this.symbols.nameOf(signal) + (width === signal.width ? "" : partSelect(lo, width));
  }

  /** The bits as their `always` block names them. */
  target({ signal, lo, width }: BitRange): string {
    const variables = entry(this.#bySignal, signal);
    const variable = variables[variables.findIndex((each) => each.lo <= lo && lo < each.lo + each.width)];
    return variable.name + (width === variable.width ? "" : partSelect(lo, width));
  }
}

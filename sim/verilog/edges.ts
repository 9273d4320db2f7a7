// A delta cycle finds edges on settled logic. Verilog wakes a block on any glitch, and before the logic that it reads
// has settled. So a clock made inside the design passes through `#0`: after all logic, before any register changes.
import type { Expr, SignalNode } from "../netlist/expression.ts";
import type { SourceLocation } from "../netlist/location.ts";
import { not } from "../netlist/build.ts";
import { cached, postOrder } from "../netlist/walk.ts";
import type { Block } from "./blocks.ts";
import { block, dimension, line, type Line } from "./code.ts";
import type { Symbols } from "./symbols.ts";
import type { Variables } from "./variables.ts";

export const settle = "`DELTAWIRE_SETTLE";

export const settleDefinition = `// In an event-driven simulator, this lets logic settle before a derived clock or a latch acts.
\`ifdef SYNTHESIS
  \`define DELTAWIRE_SETTLE
\`elsif VERILATOR
  \`define DELTAWIRE_SETTLE
\`else
  \`define DELTAWIRE_SETTLE #0
\`endif`;

export type EdgeUse = "clock" | "reset";

/** The signals of one module whose edges wake its blocks, or those of its instances. */
export class Edges {
  /** The module's inputs among them: whoever drives one must settle it. */
  readonly inputs = new Map<SignalNode, EdgeUse>();
  readonly declarations: Line[] = [];
  readonly lines: Line[] = [];
  readonly #copies = new Map<Expr, SignalNode>();
  readonly #wires = new Map<Expr, SignalNode>();
  readonly #aliases = new Map<Expr, Expr>();
  readonly #registers: ReadonlySet<Expr>;
  #start: string | undefined;

  constructor(
    private readonly symbols: Symbols,
    variables: Variables,
    blocks: readonly Block[],
    /** Outputs of instances that come straight from a register. */
    registerOutputs: readonly Expr[],
  ) {
    for (const { target, value } of blocks.filter((each) => each.kind === "assign"))
      if (target.width === target.signal.width) this.#aliases.set(target.signal, value);
    const own = variables.all.filter(({ holdsState, signal, width }) => holdsState && width === signal.width);
    this.#registers = new Set([...own.map(({ signal }) => signal), ...registerOutputs]);
  }

  /** An `always @*` block that runs at time 0 even if nothing else that it reads ever changes. */
  always(head: Line, body: readonly Line[]): Line[] {
    if (this.#start === undefined) {
      this.#start = this.symbols.fresh("_start");
      this.declarations.push(line`wire ${this.#start} = 1'b1;  // wakes each always @* at time 0`);
    }
    return block(head, [line`if (${this.#start}) ;`, ...body]);
  }

  /** A signal with the value of `node`, whose edges are safe to wait on. */
  steady(node: Expr, use: EdgeUse, at: SourceLocation): Expr {
    if (this.#isSteady(node, use)) return node;
    return cached(this.#copies, node, () => {
      const name = this.symbols.fresh(node.op === "signal" ? `${this.symbols.nameOf(node)}_settled` : `derived_${use}`);
      this.declarations.push(line`reg ${dimension(node.width)}${name};`);
      this.lines.push(...this.always(line`always @* ${settle}`, [line`${name} = ${node};`]));
      return this.symbols.standIn(name, node.width, at);
    });
  }

  /** The event at which `node` reaches `level`, and the test for its being high. */
  event(node: Expr, level: 0 | 1, use: EdgeUse, at: SourceLocation): { event: Line; isHigh: Expr } {
    const inverted = node.op === "not";
    const source = this.steady(inverted ? node.args[0] : node, use, at);
    const name = source.op === "signal" ? source : this.#wireFor(source, use, at);
    return {
      event: line`${(level === 1) === inverted ? "negedge" : "posedge"} ${name}`,
      isHigh: inverted ? not(name) : name,
    };
  }

  #wireFor(node: Expr, use: EdgeUse, at: SourceLocation): SignalNode {
    return cached(this.#wires, node, () => {
      const name = this.symbols.fresh(use);
      this.declarations.push(line`wire ${name};`);
      this.lines.push(line`assign ${name} = ${node};`);
      return this.symbols.standIn(name, 1, at);
    });
  }

  /** Whether the value is a register's, with only wiring and inverters between. */
  isRegister(node: Expr): boolean {
    return this.#registers.has(this.#sourceOf(node));
  }

  #sourceOf(node: Expr): Expr {
    let source = node;
    for (let next: Expr | undefined = node; next !== undefined;) {
      source = next;
      next = source.op === "not" || source.op === "slice" ? source.args[0] : this.#aliases.get(source);
    }
    return source;
  }

  /** Inputs and constants are; and for a reset, which samples nothing, so is a register. */
  #isSteady(node: Expr, use: EdgeUse): boolean {
    const source = this.#sourceOf(node);
    if (source.op !== "signal") return postOrder([source]).every(({ op }) => op !== "signal" && op !== "read");
    if (source.role !== "input") return use === "reset" && this.#registers.has(source);
    if (this.inputs.get(source) !== "clock") this.inputs.set(source, use);
    return true;
  }
}

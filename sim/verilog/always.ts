import type { Lowered } from "../checks/lower-process.ts";
import { bitsOf } from "../netlist/bigint.ts";
import { constant, slice } from "../netlist/build.ts";
import type { Trigger } from "../netlist/design.ts";
import type { SourceLocation } from "../netlist/location.ts";
import type { Assignment } from "../netlist/module.ts";
import { isReset, pruned, targetsOf, type Block, type ClockedBlock } from "./blocks.ts";
import { block, directive, from, indented, intended, line, simulationOnly, type Line } from "./code.ts";
import { settle, type Edges } from "./edges.ts";
import { quoted } from "./names.ts";
import { ifChain, StatementWriter, type Alternative } from "./statements.ts";
import type { Symbols } from "./symbols.ts";
import type { Variables } from "./variables.ts";

/** Writes the blocks and checks of one module. */
export class BlockWriter {
  readonly #blocking: StatementWriter;
  readonly #nonBlocking: StatementWriter;

  constructor(
    private readonly symbols: Symbols,
    private readonly variables: Variables,
    private readonly edges: Edges,
  ) {
    this.#blocking = new StatementWriter(symbols, variables, "=");
    this.#nonBlocking = new StatementWriter(symbols, variables, "<=");
  }

  lines(source: Block): Line[] {
    switch (source.kind) {
      case "assign": {
        const { target, value, at } = source;
        return [
          from(at, line`assign ${this.variables.wire(target)} = ${this.symbols.labelled(target.signal, value)};`),
        ];
      }
      case "comb":
        return this.edges.always(from(source.at, line`always @*`), this.#blocking.lines(source.body));
      case "latch": {
        const lines = this.edges.always(
          from(source.at, line`always @* ${settle}`),
          this.#nonBlocking.lines(source.body),
        );
        return intended(["LATCH", "COMBDLY"], lines);
      }
      case "clocked":
        return source.load === undefined ? this.#clocked(source) : this.#loaded(source, source.load);
    }
  }

  /** Clocked assertions report in simulation; formal tools get every assertion and cover point. */
  checks({ assertions, coverPoints }: Lowered, place: (at: SourceLocation) => string): Line[] {
    const always = (trigger: Trigger, at: SourceLocation, rest: Line): Line => {
      const event = trigger.kind === "settled" ? line`*` : this.#clock(trigger.clock, trigger.kind, at);
      return from(at, { ...rest, parts: ["always @(", ...event.parts, ") ", ...rest.parts] });
    };
    const formal = [
      ...assertions.map(({ trigger, violated, at }) => always(trigger, at, line`assert (!(${violated}));`)),
      ...coverPoints
        .filter(({ kind }) => kind === "cover")
        .map(({ trigger, hit, at }) => always(trigger, at, line`cover (${hit});`)),
    ];
    if (formal.length === 0) return [];
    const reports = assertions
      .filter(({ trigger }) => trigger.kind !== "settled")
      .map(({ trigger, violated, message, at }) => {
        const text = quoted(`${message} (${place(at)})`);
        return always(
          trigger,
          at,
          line`if (${violated})${"\n"}$display("%0t: assertion failed in %m: %0s", $time, ${text});`,
        );
      });
    const otherwise = reports.length === 0 ? [] : [directive("else"), ...simulationOnly(reports)];
    return [directive("ifdef FORMAL"), ...formal, ...otherwise, directive("endif")];
  }

  #clock(clock: ClockedBlock["clock"], edge: ClockedBlock["edge"], at: SourceLocation): Line {
    return this.edges.event(clock, edge === "rising" ? 1 : 0, "clock", at).event;
  }

  #clocked(source: ClockedBlock): Line[] {
    const { clock, edge, reset, asyncReset, body, at } = source;
    const resets = targetsOf(source).flatMap((target): Assignment[] => {
      const { signal, lo, width } = target;
      if (signal.resetValue === undefined) return [];
      return [{ kind: "assign", target, value: constant(width, bitsOf(signal.resetValue, lo, width)), at }];
    });
    const resetLines = this.#nonBlocking.lines(resets);
    const events = [...this.#clock(clock, edge, at).parts];
    const first: Alternative[] = [];
    if (asyncReset !== undefined) {
      const { event, isHigh } = this.edges.event(asyncReset, 1, "reset", at);
      events.push(" or ", ...event.parts);
      first.push({ condition: isHigh, lines: resetLines });
    }
    if (reset !== undefined && resets.length > 0) first.push({ condition: reset, lines: resetLines });
    // What has no reset value runs on during a reset, so there the reset overrides the body.
    const runsOn = first.length > 0 && pruned(body, (leaf) => !isReset(leaf)).length > 0;
    const head = { parts: ["always @(", ...events, ")"], depth: 0, at };
    return block(
      head,
      runsOn
        ? [...this.#nonBlocking.lines(body), ...ifChain(first)]
        : ifChain([...first, ...this.#nonBlocking.alternatives(body)]),
    );
  }

  /** The flip-flop follows its value while it loads. Synthesis infers that; a simulator needs one more event for it. */
  #loaded(
    { clock, edge, body, at }: ClockedBlock,
    { enable, target, value }: NonNullable<ClockedBlock["load"]>,
  ): Line[] {
    const { event, isHigh } = this.edges.event(enable, 1, "clock", at);
    const lines = ifChain([
      { condition: isHigh, lines: this.#nonBlocking.lines([{ kind: "assign", target, value, at }]) },
      { lines: this.#nonBlocking.lines(body) },
    ]);
    const head = { parts: ["always @(", ...this.#clock(clock, edge, at).parts, " or ", ...event.parts], depth: 0, at };
    if (value.op === "const") return block({ ...head, parts: [...head.parts, ")"] }, lines);
    const stale = this.symbols.fresh(`${this.symbols.nameOf(target.signal)}_stale`);
    const present = slice(target.signal, target.lo, target.width);
    const detector = block(line`always @*`, [
      line`${stale} = 1'b0;`,
      line`${settle} ${stale} = {${enable}, ${isHigh}} === 2'b11 && ${present} !== (${value});`,
    ]);
    return [
      ...simulationOnly([line`reg ${stale};`, ...detector]),
      head,
      ...indented(simulationOnly([line`or posedge ${stale}`])),
      ...block(line`)`, lines),
    ];
  }
}

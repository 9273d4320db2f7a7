import { allOnes, and, cat, mux, not, slice } from "../netlist/build.ts";
import type { Design } from "../netlist/design.ts";
import type { Expr, SignalNode } from "../netlist/expression.ts";
import { cached } from "../netlist/walk.ts";
import { analyse, type Transfer } from "./analyse.ts";
import type { FlipFlopBit } from "./chains.ts";
import type { Circuit } from "./circuit.ts";
import type { DomainOptions } from "./domains.ts";
import { isDeclared } from "./reads.ts";
import { sourcesOf } from "./trace.ts";
import { follow, valueOf, wireAt } from "./wiring.ts";

/** First stages of synchronisers, side by side in one small integer. */
export interface Bank {
  /** Lowest bit first. `id` is unique in the design. */
  readonly stages: readonly { readonly state: SignalNode; readonly bit: number; readonly id: number }[];
  /** What they would take at an edge. */
  readonly data: Expr;
  /** Low for a stage that a reset or an enable keeps from taking it. */
  readonly open: Expr;
}

/** The synchronisers that lead from one domain to one edge of one clock. */
export interface Channel {
  readonly clock: Expr;
  /** The level of `clock` after the edge. */
  readonly level: 0 | 1;
  readonly banks: readonly Bank[];
}

const bankWidth = 30;

export function channelsOf(design: Design, options: DomainOptions): Channel[] {
  const { circuit, transfers } = analyse(design, options);
  const byStage = new Map<FlipFlopBit, Transfer[]>();
  for (const transfer of transfers)
    if (transfer.stage !== undefined && !isDeclared(transfer, "held"))
      cached(byStage, transfer.stage, () => []).push(transfer);

  const clocks = new Map<Expr, number>();
  const groups = new Map<string, { clock: Expr; level: 0 | 1; inputs: StageInput[] }>();
  for (const [id, [stage, into]] of [...byStage].entries()) {
    const input = inputOf(circuit, stage, into);
    if (input === undefined) continue;
    const { kind, clock: given } = stage.flipFlop.clocked.trigger;
    const wire = follow(circuit, wireAt(given));
    const clock = slice(wire.node, wire.bit, 1);
    const level: 0 | 1 = (kind === "rising") === wire.isInverted ? 0 : 1;
    const key = JSON.stringify([cached(clocks, wire.node, () => clocks.size), wire.bit, level, into[0].from]);
    cached(groups, key, () => ({ clock, level, inputs: [] })).inputs.push({
      ...input,
      state: stage.flipFlop.state,
      bit: stage.bit,
      id,
    });
  }
  return [...groups.values()].map(({ clock, level, inputs }) => ({
    clock,
    level,
    banks: Array.from({ length: Math.ceil(inputs.length / bankWidth) }, (_, index) => {
      const stages = inputs.slice(index * bankWidth, (index + 1) * bankWidth);
      const joined = (key: "data" | "open"): Expr => cat(stages.map((stage) => stage[key]).reverse());
      return { stages, data: joined("data"), open: joined("open") };
    }),
  }));
}

type StageInput = Bank["stages"][number] & Pick<Bank, "data" | "open">;

function inputOf(
  circuit: Circuit,
  { flipFlop: { load }, bit, data, guards }: FlipFlopBit,
  transfers: readonly Transfer[],
): Pick<Bank, "data" | "open"> | undefined {
  const value = valueOf(data);
  const enabled = guards.reduce(and, allOnes(1));
  // For a reset synchroniser, the change that races the edge is the end of the reset.
  if (load !== undefined && transfers[0].sink.pin === "reset")
    return { data: mux(load.enable, slice(load.value, bit, 1), value), open: enabled };
  // Logic that its own domain also feeds changes just after every edge, and that is no race.
  const isForeign = [...sourcesOf(circuit, [[value, 1n]]).keys()].every((source) =>
    transfers.some((transfer) => transfer.source === source),
  );
  if (!isForeign) return undefined;
  return { data: value, open: load === undefined ? enabled : and(enabled, not(load.enable)) };
}

import { partsOf } from "../netlist/build.ts";
import { allScopes, type Design, type Register, type Trigger } from "../netlist/design.ts";
import type { Expr, MemoryNode, SignalNode } from "../netlist/expression.ts";
import type { Crossing } from "../netlist/module.ts";

/** What a value can come from: an input, a flip-flop or a memory. */
export type Source = SignalNode | MemoryNode;
export type Edge = Exclude<Trigger, { kind: "settled" }>;

export interface FlipFlop extends Register {
  readonly clocked: { readonly trigger: Edge; readonly next: Expr };
  /** The whole signal, of which the state may be some bits. */
  readonly path: string;
  /** The struct that the signal is a field of, or else its path. */
  readonly whole: string;
}

/** A design, indexed for following values back to where they come from. */
export interface Circuit {
  readonly design: Design;
  readonly flipFlops: ReadonlyMap<Expr | Source, FlipFlop>;
  /** What each latch lets through. Latches count as logic. */
  readonly latches: ReadonlyMap<Expr, Expr>;
  /** The port behind each top-level input and inout. */
  readonly ports: ReadonlyMap<Expr | Source, SignalNode>;
  /** By the state of a register, or the node of a wire. */
  readonly declared: ReadonlyMap<Expr, Crossing>;
}

const hasEdge = (clocked: Register["clocked"]): clocked is FlipFlop["clocked"] =>
  clocked !== undefined && clocked.trigger.kind !== "settled";

/** Registers that no signal names, such as the counters of coverage, are left out. */
export function circuitOf(design: Design): Circuit {
  const registers = new Map<Expr, Register>(design.registers.map((register) => [register.state, register]));
  const flipFlops = new Map<Expr, FlipFlop>();
  const latches = new Map<Expr, Expr>();
  const declared = new Map<Expr, Crossing>();
  for (const scope of allScopes(design.top)) {
    for (const { path, value, crossing, declaration } of scope.signals) {
      for (const { node } of partsOf(value)) {
        if (crossing !== undefined) declared.set(node, crossing);
        const register = registers.get(node);
        if (register === undefined || !`${register.state.name}[`.startsWith(`${path}[`)) continue;
        const { clocked, load } = register;
        const struct = declaration.role === "signal" ? declaration.group?.[0] : undefined;
        const whole = struct === undefined ? path : `${scope.path}.${struct}`;
        if (hasEdge(clocked)) flipFlops.set(node, { ...register, clocked, path, whole });
        else if (load !== undefined) latches.set(node, load.value);
      }
    }
  }
  const ports = new Map(
    design.top.signals.flatMap(({ outside, declaration }) =>
      outside === undefined ? [] : [[outside.value, declaration] as const],
    ),
  );
  return { design, flipFlops, latches, ports, declared };
}

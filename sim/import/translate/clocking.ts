// Tells a process's clock from its asynchronous controls: those are the edges that it tests.
import type { SourceLine } from "../../netlist/location.ts";
import { bottomUp } from "../bottom-up.ts";
import { refusal } from "../messages.ts";
import type { Process } from "../tools/rtlil.ts";
import type { Value, Values } from "./values.ts";
import type { Wires } from "./wires.ts";

export interface Edge {
  readonly signal: Value;
  readonly rising: boolean;
}

export interface Clocking {
  readonly clock: Edge;
  /** Each with the function that gives a value while it is active and those before it are not. */
  readonly controls: readonly { readonly isActive: Value; readonly during: (value: Value) => Value }[];
  /** A value while no control is active. */
  readonly running: (value: Value) => Value;
}

/** Takes the arms that are certain once some signals are known. */
function assuming(values: Values, known: ReadonlyMap<Value, bigint>): (value: Value) => Value {
  const evaluate = bottomUp<Value, Value>(
    (value) => (known.has(value) ? [] : value.args),
    (value, resultOf) => {
      const bits = known.get(value);
      return bits === undefined ? values.withArgs(value, value.args.map(resultOf)) : values.constant(1, bits);
    },
  );
  const prune = bottomUp<Value, Value>(
    (value) => (/^(slice|cat|choice)$/.test(value.kind) ? value.args : []),
    (value, resultOf) => {
      if (value.kind !== "choice")
        return /^(slice|cat)$/.test(value.kind) && !known.has(value)
          ? values.withArgs(value, value.args.map(resultOf))
          : evaluate(value);
      const conditions = value.decision.arms.map(({ condition }) => evaluate(condition));
      const first = conditions.findIndex((condition) => condition.kind !== "constant" || condition.bits === 1n);
      if (first < 0 || conditions[first].kind === "constant")
        return resultOf(value.args[first < 0 ? conditions.length : first]);
      return values.withArgs(value, value.args.map(resultOf));
    },
  );
  return prune;
}

export function clockingOf(wires: Wires, process: Process, at: SourceLine | undefined): Clocking {
  const { values } = wires;
  const edges = process.syncs.map(({ kind, signal }) => ({
    signal: values.resize(wires.valueOf(signal), 1),
    rising: kind === "posedge",
  }));
  if (edges.length === 1) return { clock: edges[0], controls: [], running: (value) => value };

  const level = ({ signal, rising }: Edge, active: boolean): [Value, bigint] => [signal, rising === active ? 1n : 0n];
  const conditions = wires.switches.conditions(process);
  const ranked = edges.map((edge) => {
    const during = assuming(values, new Map([level(edge, true)]));
    // A control that is tied off is constant, and so is the test of it.
    return {
      edge,
      rank:
        edge.signal.kind === "constant"
          ? 0
          : conditions.findIndex((condition) => during(condition).kind === "constant"),
    };
  });
  const clocks = ranked.filter(({ rank }) => rank < 0);
  if (clocks.length !== 1)
    throw refusal(
      at,
      "cannot tell the clock of this block.\nIt needs one edge that it does not test, and an if for each other edge.",
    );
  const controls = ranked
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank)
    .map(({ edge }) => edge)
    .filter(({ signal }) => signal.kind !== "constant");
  return {
    clock: clocks[0].edge,
    controls: controls.map((edge, index) => ({
      isActive: edge.rising ? edge.signal : values.operation("not", edge.signal),
      during: assuming(values, new Map(controls.slice(0, index + 1).map((each) => level(each, each === edge)))),
    })),
    running: assuming(values, new Map(controls.map((edge) => level(edge, false)))),
  };
}

import { allOnes, and, arithmetic, cat, noArgs, not, or, sext, zext } from "../netlist/build.ts";
import type { Design, Register, Trigger } from "../netlist/design.ts";
import type { Expr, SignalNode } from "../netlist/expression.ts";
import { cached } from "../netlist/walk.ts";
import { fixedBitsOf } from "./constants.ts";
import { eventPoints, togglePoints, type EventPoint, type Point } from "./points.ts";

/** Up to 32 counters on one trigger. */
export interface CounterGroup {
  /** A bit for each counter, set by its first hit. Unlike a count, it recovers from a condition that was X. */
  readonly seen: SignalNode;
  readonly counters: readonly { readonly point: Point; readonly count: SignalNode }[];
}

export interface ToggleRecord {
  readonly point: Point;
  readonly bits: number;
  readonly rose: SignalNode;
  readonly fell: SignalNode;
}

/** A design with registers that record coverage. Nothing in the circuit reads them. */
export interface Instrumented {
  readonly design: Design;
  readonly groups: readonly CounterGroup[];
  readonly toggles: readonly ToggleRecord[];
  /** An input to pulse after each change. Only a design without state has it: its tests need not let time pass. */
  readonly strobe?: SignalNode;
}

const groupSize = 32;
const countWidth = 52;

export function instrument(design: Design, withToggles: boolean): Instrumented {
  const { at } = design.top.module;
  const registers: Register[] = [];
  const newSignal = (name: string, width: number): SignalNode => ({
    op: "signal",
    args: noArgs,
    role: "signal",
    name: `(coverage ${name})`,
    width,
    init: 0n,
    at,
  });
  function register(name: string, width: number, trigger: Trigger, next: (now: Expr) => Expr): SignalNode {
    const state = newSignal(name, width);
    registers.push({ state, clocked: { trigger, next: next(state) }, at });
    return state;
  }

  const strobe = design.registers.length + design.writes.length === 0 ? newSignal("strobe", 1) : undefined;
  const sample: Trigger = strobe === undefined ? { kind: "settled" } : { kind: "rising", clock: strobe };
  const started = register("started", 1, sample, () => allOnes(1));
  const fixed = fixedBitsOf(design);

  const events = eventPoints(design, fixed).map((event) =>
    event.trigger.kind === "settled" && event.point.kind !== "cover" ? { ...event, trigger: sample } : event,
  );
  const groups = inGroups(events).map((group): CounterGroup => {
    const [{ trigger }] = group;
    const hits = cat(group.map(({ hit }) => hit).reverse());
    return {
      seen: register("seen", hits.width, trigger, (seen) => or(seen, hits)),
      counters: group.map(({ point, hit }) => ({
        point,
        count: register("count", countWidth, trigger, (count) => arithmetic("add", count, zext(hit, countWidth))),
      })),
    };
  });

  // A value that passes through ports has many names, and one set of registers.
  const edges = new Map<Expr, Pick<ToggleRecord, "rose" | "fell">>();
  function edgesOf(value: Expr): Pick<ToggleRecord, "rose" | "fell"> {
    const { width } = value;
    const last = register("last", width, sample, () => value);
    const record = (name: string, edge: Expr): SignalNode =>
      register(name, width, sample, (before) => or(before, and(edge, sext(started, width))));
    return { rose: record("rose", and(not(last), value)), fell: record("fell", and(last, not(value))) };
  }
  const toggles = (withToggles ? togglePoints(design, fixed) : []).map(({ point, value, bits }) => ({
    point,
    bits,
    ...cached(edges, value, () => edgesOf(value)),
  }));

  const inputs = strobe === undefined ? design.inputs : [...design.inputs, strobe];
  return { design: { ...design, inputs, registers: [...design.registers, ...registers] }, groups, toggles, strobe };
}

function inGroups(events: readonly EventPoint[]): EventPoint[][] {
  const groups: EventPoint[][] = [];
  const open = new Map<Trigger["kind"], Map<Expr | undefined, EventPoint[]>>();
  for (const event of events) {
    const { trigger } = event;
    const byClock = cached(open, trigger.kind, () => new Map<Expr | undefined, EventPoint[]>());
    const clock = trigger.kind === "settled" ? undefined : trigger.clock;
    const group = cached(byClock, clock, () => groups[groups.push([]) - 1]);
    if (group.push(event) === groupSize) byClock.delete(clock);
  }
  return groups;
}

import { allOnes, and, constant, mux, not, or, slice, spreadLanes } from "../netlist/build.ts";
import { bitsOf } from "../netlist/bigint.ts";
import type { Assertion, CoverPoint, Register, Trigger, WritePort } from "../netlist/design.ts";
import { DesignError } from "../netlist/errors.ts";
import type { Expr, SignalNode } from "../netlist/expression.ts";
import { SourceLocation } from "../netlist/location.ts";
import {
  describeRange,
  statementsOf,
  type BitRange,
  type Branch,
  type ClockedProcess,
  type Process,
  type Statement,
} from "../netlist/module.ts";
import { cached, entry } from "../netlist/walk.ts";

/** Bits of a signal that each assignment of a process covers wholly or not at all. */
export interface Segment extends BitRange {
  /** The node that reads these bits. */
  readonly current: Expr;
  readonly at: SourceLocation;
}

/** What processes do, as plain expressions on the signals of their module. */
export interface Lowered {
  readonly wires: { readonly segment: Segment; readonly value: Expr }[];
  readonly registers: ({ readonly segment: Segment } & Pick<Register, "clocked" | "load">)[];
  readonly writes: WritePort[];
  readonly assertions: Omit<Assertion, "path">[];
  readonly coverPoints: Omit<CoverPoint, "path">[];
}

/** A value, or the branch on which there is none. */
type Assigned = Expr | SourceLocation;
type Values = Map<Segment, Assigned>;

/** The segments of each signal that the process assigns. */
export function segmentsOf(process: Process): Map<SignalNode, Segment[]> {
  const assignments = new Map<SignalNode, { target: BitRange; at: SourceLocation }[]>();
  for (const statement of statementsOf(process)) {
    if (statement.kind === "assign") cached(assignments, statement.target.signal, () => []).push(statement);
  }
  const segments = new Map<SignalNode, Segment[]>();
  for (const [signal, list] of assignments) {
    const cuts = [...new Set(list.flatMap(({ target }) => [target.lo, target.lo + target.width]))].sort(
      (a, b) => a - b,
    );
    const found = cuts.slice(0, -1).flatMap((lo, index) => {
      const first = list.find(({ target }) => covers(target, lo));
      const width = cuts[index + 1] - lo;
      return first === undefined ? [] : [{ signal, lo, width, current: slice(signal, lo, width), at: first.at }];
    });
    segments.set(signal, found);
  }
  return segments;
}

const covers = ({ lo, width }: BitRange, bit: number): boolean => lo <= bit && bit < lo + width;
const always = allOnes(1);
const both = (a: Expr, b: Expr): Expr => (a === always ? b : b === always ? a : and(a, b));

/** Turns the statements of one process into a mux tree for each segment, and adds the result to `into`. */
export function lowerProcess(process: Process, path: string, into: Lowered): void {
  const segments = segmentsOf(process);
  const trigger: Trigger =
    process.kind === "clocked" ? { kind: process.edge, clock: process.clock } : { kind: "settled" };
  const resets = process.kind === "clocked" ? [process.reset, process.asyncReset] : [];
  const outOfReset = resets.reduce<Expr>((all, reset) => (reset === undefined ? all : both(all, not(reset))), always);

  function run(body: readonly Statement[], reached: Expr, before: (segment: Segment) => Assigned): Values {
    const values: Values = new Map();
    const sofar = (segment: Segment): Assigned => values.get(segment) ?? before(segment);
    for (const statement of body) {
      if (statement.kind === "assign") {
        const { target, value } = statement;
        for (const segment of entry(segments, target.signal)) {
          if (covers(target, segment.lo)) values.set(segment, slice(value, segment.lo - target.lo, segment.width));
        }
      } else if (statement.kind === "branch") {
        for (const [segment, value] of runBranch(statement, reached, sofar)) values.set(segment, value);
      } else if (statement.kind === "write") {
        const { memory, address, data, mask = always, at } = statement;
        into.writes.push({ memory, trigger, enable: reached, address, data, mask: spreadLanes(mask, data.width), at });
      } else {
        const { kind, condition, message, at } = statement;
        const active = both(outOfReset, reached);
        if (kind === "assert") into.assertions.push({ trigger, violated: both(active, not(condition)), message, at });
        else into.coverPoints.push({ kind, trigger, hit: both(active, condition), message, at });
      }
    }
    return values;
  }

  function runBranch({ arms }: Branch, reached: Expr, before: (segment: Segment) => Assigned): Values {
    let remaining = reached;
    const results = arms.map(({ condition, body, at }) => {
      const taken = condition === undefined ? remaining : both(remaining, condition);
      if (condition !== undefined) remaining = both(remaining, not(condition));
      into.coverPoints.push({ kind: "branch", trigger, hit: taken, message: "", at });
      return run(body, taken, before);
    });
    const last = arms[arms.length - 1];
    if (last.condition !== undefined)
      into.coverPoints.push({ kind: "skip", trigger, hit: remaining, message: "", at: last.at });

    const merged: Values = new Map();
    for (const segment of new Set(results.flatMap((values) => [...values.keys()]))) {
      const old = before(segment);
      const orOld = (at: SourceLocation): Assigned => (old instanceof SourceLocation ? at : old);
      let value = orOld(last.at);
      for (let index = arms.length - 1; index >= 0; index--) {
        const { condition, at } = arms[index];
        const inArm = results[index].get(segment) ?? orOld(at);
        if (condition === undefined || inArm instanceof SourceLocation) value = inArm;
        else if (!(value instanceof SourceLocation)) value = mux(condition, inArm, value);
      }
      merged.set(segment, value);
    }
    return merged;
  }

  function finalValues(body: readonly Statement[], reached: Expr): Map<Segment, Expr> {
    const values = new Map<Segment, Expr>();
    for (const [segment, value] of run(body, reached, (at) => (process.kind === "comb" ? process.at : at.current))) {
      if (value instanceof SourceLocation) {
        throw new DesignError(
          `${describeRange(path, segment)} is not assigned on every path through this branch, so it would be a latch.\n` +
            "Assign a default at the top of comb(), or add .otherwise().",
          value,
        );
      }
      values.set(segment, value);
    }
    return values;
  }

  const values = finalValues(process.body, always);
  const asyncLoad = process.kind === "clocked" ? process.asyncLoad : undefined;
  const loaded = asyncLoad === undefined ? undefined : finalValues(asyncLoad.body, asyncLoad.enable);
  for (const segment of [...segments.values()].flat()) {
    const value = values.get(segment) ?? segment.current;
    if (process.kind === "comb") into.wires.push({ segment, value });
    else if (process.kind === "clocked")
      into.registers.push(clockedRegister(process, trigger, segment, value, loaded?.get(segment)));
    else into.registers.push({ segment, load: { enable: always, value } });
  }
}

function clockedRegister(
  { reset, asyncReset, asyncLoad }: ClockedProcess,
  trigger: Trigger,
  segment: Segment,
  next: Expr,
  loaded: Expr | undefined,
): Lowered["registers"][number] {
  let load = asyncLoad === undefined || loaded === undefined ? undefined : { enable: asyncLoad.enable, value: loaded };
  const { resetValue } = segment.signal;
  if (resetValue !== undefined) {
    const value = constant(segment.width, bitsOf(resetValue, segment.lo, segment.width));
    if (reset !== undefined) next = mux(reset, value, next);
    if (asyncReset !== undefined) {
      load =
        load === undefined
          ? { enable: asyncReset, value }
          : { enable: or(asyncReset, load.enable), value: mux(asyncReset, value, load.value) };
    }
  }
  return { segment, clocked: { trigger, next }, load };
}

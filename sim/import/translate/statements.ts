// Turns trees of choices back into `when` and `match` blocks, with one block for all that a decision assigns.
import { cached } from "../../netlist/walk.ts";
import { block, call, chain, type Code, type Statement } from "../code/code.ts";
import { patternCode, type Renderer } from "./render.ts";
import type { Holds } from "./holds.ts";
import { placedParts, type Choice, type Decision, type Value, type Values } from "./values.ts";

export interface Target {
  readonly write: (value: Value) => Code;
  /** Some of its bits, if they can be written alone. */
  readonly part?: (lo: number, width: number) => Target;
}

export interface Item {
  readonly target: Target;
  readonly value: Value;
  /** What the target has if nothing more is written. */
  readonly base?: Value;
}

/** An `if` or a `case`, before it is code, so that an `else` with nothing but an `if` can join it. */
interface Branch {
  readonly decision: Decision;
  readonly bodies: readonly Step[][];
}
type Step = Code | Branch;

export class Statements {
  /** A choice becomes a block once at most, or shared ones would multiply. */
  readonly #expanded = new Map<Target, Set<Value>>();

  constructor(
    private readonly values: Values,
    private readonly holds: Holds,
    private readonly render: Renderer,
  ) {}

  of(items: readonly Item[]): Statement[] {
    this.#expanded.clear();
    return this.#print(this.#steps(items.map((item) => ({ ...item, root: item.target }))));
  }

  /** The same for registers and latches. Bits that never change are assigned themselves, to be driven at all. */
  ofState(items: readonly Item[]): Statement[] {
    const { values } = this;
    const idle = items.flatMap(({ target, value, base }) => {
      if (base === undefined || target.part === undefined) return [];
      const { part } = target;
      const changes = this.holds.changed(value, base).toString(2).padStart(value.width, "0");
      return [...changes.matchAll(/0+/g)].map(({ 0: { length }, index }) => {
        const lo = value.width - index - length;
        return { code: part(lo, length).write(values.slice(base, lo, length)) };
      });
    });
    return [...idle, ...this.of(items)];
  }

  #steps(items: readonly (Item & { root: Target })[]): Step[] {
    const { values } = this;
    const steps: Step[] = [];
    const groups = new Map<string, { decision: Decision; items: (Item & { root: Target })[] }>();
    // Each entry must take effect before the decision whose order is `limit`.
    const open = items.map((item) => ({ ...item, limit: Infinity })).reverse();
    for (let item = open.pop(); item !== undefined; item = open.pop()) {
      const { target, root, base, limit } = item;
      const value = values.open(item.value);
      if (value === base || item.value === base || (value.kind === "free" && base !== undefined)) continue;
      const parts =
        value.kind === "cat"
          ? placedParts(value).map(([part, lo]) => ({ part, lo, old: base && values.slice(base, lo, part.width) }))
          : [];
      const expanded = cached(this.#expanded, root, () => new Set());
      if (
        target.part !== undefined &&
        parts.some(({ part, old }) => part === old || this.#isBlock(values.open(part), old, limit))
      ) {
        for (const { part, lo, old } of parts.reverse())
          open.push({ target: target.part(lo, part.width), root, value: part, base: old, limit });
      } else if (value.kind === "choice" && this.#isBlock(value, base, limit) && !expanded.has(value)) {
        expanded.add(value);
        const { decision } = value;
        const earlier = this.#earlier(value, base);
        cached(groups, decision.id, () => ({ decision, items: [] })).items.push({
          target,
          root,
          value,
          base: earlier ?? base,
        });
        if (earlier !== undefined) open.push({ target, root, value: earlier, base, limit: decision.order ?? -1 });
      } else steps.push(target.write(item.value));
    }
    for (const { decision, items: own } of [...groups.values()].sort(
      (a, b) => (a.decision.order ?? -1) - (b.decision.order ?? -1),
    )) {
      const bodies = own[0].value.args.map((_, arm) =>
        this.#steps(own.map((item) => ({ ...item, value: item.value.args[arm] }))),
      );
      if (bodies.some((body) => body.length > 0)) steps.push({ decision, bodies });
    }
    return steps;
  }

  #isBlock(value: Value, base: Value | undefined, limit: number): boolean {
    if (value.kind !== "choice") return false;
    const { order } = value.decision;
    if (order !== undefined) return order < limit;
    return limit === Infinity && base !== undefined && this.holds.some(value, base);
  }

  /** What to assign before a decision, so that its arms need to say only what differs. */
  #earlier(choice: Choice, base: Value | undefined): Value | undefined {
    const { order } = choice.decision;
    if (order === undefined) return undefined;
    const counts = new Map<Value, number>();
    const open = [...choice.args];
    let latest: Choice | undefined;
    for (let next = open.pop(); next !== undefined; next = open.pop()) {
      const value = this.values.open(next);
      if (value === base) return undefined;
      if (value.kind === "free") continue;
      const own = value.kind === "choice" ? value.decision.order : undefined;
      if (value.kind !== "choice" || own === undefined || own <= order) counts.set(value, (counts.get(value) ?? 0) + 1);
      else if (!counts.has(value)) {
        counts.set(value, 0);
        for (const arm of value.args) open.push(arm);
      }
      if (value.kind === "choice" && own !== undefined && own < order && own > (latest?.decision.order ?? -1))
        latest = value;
    }
    const [commonest, count] = [...counts].reduce((best, each) => (each[1] > best[1] ? each : best));
    return latest ?? (count > 1 ? commonest : undefined);
  }

  #print(steps: readonly Step[]): Statement[] {
    return steps.map((step) => ({ code: "decision" in step ? this.#branch(step) : step }));
  }

  #branch(branch: Branch): Code {
    const { render } = this;
    const body = (steps: readonly Step[]): Code => block(this.#print(steps));
    const { subject, arms } = branch.decision;
    const calls: Code[] = [];
    let otherwise = branch.bodies[arms.length];
    if (subject !== undefined && arms.length > 1) {
      const patterns = arms.flatMap((arm) => arm.patterns ?? []);
      const canOmit =
        otherwise.length === 0 && new Set(patterns).size === patterns.length && !patterns.join().includes("-");
      calls.push(call("match", [render.bits(subject)], arms[0].at));
      for (const [index, arm] of arms.entries())
        if (!canOmit || branch.bodies[index].length > 0)
          calls.push(call("case", [patternCode(arm), body(branch.bodies[index])], arm.at));
    } else if (arms.length === 1 && branch.bodies[0].length === 0) {
      return chain(
        call("when", [render.bits(this.values.operation("not", arms[0].condition)), body(otherwise)], arms[0].at),
        [],
      );
    } else {
      for (let link: Branch | undefined = branch; link !== undefined;) {
        const { decision, bodies }: Branch = link;
        const count = bodies.findLastIndex((steps) => steps.length > 0) + 1;
        for (const [index, { condition, at }] of decision.arms.slice(0, count).entries()) {
          const args = [render.bits(condition), body(bodies[index])];
          calls.push(call(calls.length === 0 ? "when" : "elseWhen", args, at));
        }
        otherwise = bodies[decision.arms.length];
        const only: Step | undefined = otherwise.length === 1 ? otherwise[0] : undefined;
        link =
          only !== undefined && "decision" in only && only.decision.arms.length === 1 && only.bodies[0].length > 0
            ? only
            : undefined;
      }
    }
    if (otherwise.length > 0) calls.push(call("otherwise", [body(otherwise)], arms.at(-1)?.at));
    return chain(calls[0], calls.slice(1));
  }
}

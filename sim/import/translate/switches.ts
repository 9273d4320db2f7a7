// The body of a process, as a tree of choices for each wire that it assigns.
import { coverEverything } from "../../dsl/literals.ts";
import { cached } from "../../netlist/walk.ts";
import { sliceSpec, wireChunks, type Case, type Process, type Spec, type Switch, type Wire } from "../tools/rtlil.ts";
import type { Context } from "./context.ts";
import { usedWidth } from "./narrow.ts";
import type { Arm, Decision, Value, Values } from "./values.ts";

/** Some bits of a wire, and how to compute them once the specs in `needs` have values. */
export interface Source {
  readonly wire: Wire;
  readonly lo: number;
  readonly width: number;
  readonly needs: readonly Spec[];
  readonly value: () => Value;
}

interface Write {
  readonly lo: number;
  readonly width: number;
  readonly source: Spec;
  /** The switches around it, outermost first. */
  readonly path: readonly { readonly at: Switch; readonly arm: Case }[];
}

/** `cases` has the case for each arm of the decision, and then the default if there is one. */
interface Decided {
  readonly decision: Decision;
  readonly cases: readonly Case[];
}

const constantBits = (spec: Spec): string | undefined =>
  spec.every(({ wire }) => wire === undefined)
    ? spec.reduce((low, chunk) => ("bits" in chunk ? chunk.bits : "") + low, "")
    : undefined;

export class Switches {
  readonly #orders = new Map<Switch, number>();
  readonly #decided = new Map<Switch, Decided>();

  constructor(
    private readonly values: Values,
    private readonly valueOf: (spec: Spec) => Value,
    private readonly lineOf: Context["lineOf"],
    /** GHDL's switches are multiplexers, not statements that someone wrote. */
    private readonly isVhdl: boolean,
  ) {}

  sources(process: Process): Source[] {
    const writes = new Map<Wire, Write[]>();
    const visit = ({ assignments, switches }: Case, path: Write["path"]): void => {
      for (const [target, source] of assignments)
        for (const { wire, lo, width, offset } of wireChunks(target))
          cached(writes, wire, () => []).push({ lo, width, source: sliceSpec(source, offset, width), path });
      for (const at of switches) {
        this.#orders.set(at, this.#orders.size);
        for (const arm of at.cases) visit(arm, [...path, { at, arm }]);
      }
    };
    visit(process, []);
    return [...writes].flatMap(([wire, all]) => {
      const cuts = [...new Set(all.flatMap(({ lo, width }) => [lo, lo + width]))].sort((a, b) => a - b);
      return cuts.slice(0, -1).map((lo, index) => {
        const width = cuts[index + 1] - lo;
        const own = all
          .filter((write) => write.lo <= lo && lo < write.lo + write.width)
          .map((write) => ({ ...write, source: sliceSpec(write.source, lo - write.lo, width) }));
        const around = new Set(own.flatMap(({ path }) => path.map(({ at }) => at)));
        const needs = [
          ...own.map(({ source }) => source),
          ...[...around].flatMap(({ subject, cases }) => [subject, ...cases.flatMap(({ compare }) => compare)]),
        ];
        return { wire, lo, width, needs, value: () => this.#run(own, 0, this.values.unknown("free", width)) };
      });
    });
  }

  /** Every condition that a process tests. */
  conditions({ switches }: Case, found: Value[] = []): Value[] {
    for (const at of switches) {
      for (const { condition } of this.#decide(at).decision.arms) found.push(condition);
      for (const arm of at.cases) this.conditions(arm, found);
    }
    return found;
  }

  #run(writes: readonly Write[], depth: number, before: Value): Value {
    let value = before;
    for (let index = 0; index < writes.length;) {
      const at = writes[index].path.at(depth)?.at;
      if (at === undefined) {
        value = this.valueOf(writes[index++].source);
        continue;
      }
      const byCase = new Map<Case | undefined, Write[]>();
      for (; writes.at(index)?.path.at(depth)?.at === at; index++)
        cached(byCase, writes[index].path[depth].arm, () => []).push(writes[index]);
      const { decision, cases } = this.#decide(at);
      const old = value;
      const arms = Array.from({ length: decision.arms.length + 1 }, (_, arm) =>
        this.#run(byCase.get(cases.at(arm)) ?? [], depth + 1, old),
      );
      value = this.values.choice(decision, arms);
    }
    return value;
  }

  #decide(at: Switch): Decided {
    return cached(this.#decided, at, () => {
      const { values } = this;
      const whole = this.valueOf(at.subject);
      const texts = at.cases.flatMap(({ compare }) => compare.map(constantBits));
      const isTable = texts.every((text) => text !== undefined);
      const width = isTable
        ? texts.reduce((most, text) => Math.max(most, text.replace(/^[0-]*/, "").length), usedWidth(whole))
        : whole.width;
      const subject = values.resize(whole, Math.min(width, whole.width));
      const arms: Arm[] = [];
      const cases: Case[] = [];
      for (const arm of at.cases) {
        // No value of ours matches an x or a z; those of casez and casex have become `-`.
        const compare = arm.compare
          .filter((spec) => !spec.some((chunk) => "bits" in chunk && /[xz]/.test(chunk.bits)))
          .map((spec) => sliceSpec(spec, 0, width));
        const condition = compare.reduce(
          (any, spec) => values.operation("or", any, this.#matches(subject, spec)),
          values.constant(1, arm.compare.length === 0 ? 1n : 0n),
        );
        if (condition.kind === "constant" && condition.bits === 0n) continue;
        cases.push(arm);
        if (condition.kind === "constant") break;
        arms.push({
          condition,
          patterns: isTable ? compare.map((spec) => constantBits(spec) ?? "") : undefined,
          at: this.lineOf(arm) ?? this.lineOf(at),
        });
      }
      if (isTable && cases.length === arms.length && isComplete(arms)) arms.pop();
      const order = this.isVhdl ? undefined : this.#orders.get(at);
      const id = order === undefined ? `if ${arms.map(({ condition }) => condition.id).join()}` : `case ${order}`;
      return {
        decision: { id, order, arms, subject: isTable && width > 1 ? subject : undefined },
        cases,
      };
    });
  }

  #matches(subject: Value, item: Spec): Value {
    const { values } = this;
    const care = item.reduce(
      (low, chunk) =>
        ("bits" in chunk ? chunk.bits.replaceAll("0", "1").replaceAll("-", "0") : "1".repeat(chunk.width)) + low,
      "",
    );
    const wanted = this.valueOf(
      item.map((chunk) => ("bits" in chunk ? { ...chunk, bits: chunk.bits.replaceAll("-", "0") } : chunk)),
    );
    const masked = values.operation("and", subject, values.constant(subject.width, BigInt(`0b0${care}`)));
    const width = Math.max(usedWidth(masked), usedWidth(wanted));
    return values.operation("eq", values.resize(masked, width), values.resize(wanted, width));
  }
}

const isComplete = (arms: readonly Arm[]): boolean =>
  coverEverything(
    arms
      .flatMap(({ patterns = [] }) => patterns)
      .map((text) => ({
        value: BigInt(`0b0${text.replaceAll("-", "0")}`),
        care: BigInt(`0b0${text.replaceAll("0", "1").replaceAll("-", "0")}`),
      })),
  );

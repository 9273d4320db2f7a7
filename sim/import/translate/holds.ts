import { ones } from "../../netlist/bigint.ts";
import { cached } from "../../netlist/walk.ts";
import { placedParts, type Value, type Values } from "./values.ts";

/** Compares what a signal is assigned with the value that it has, `current`. */
export class Holds {
  readonly #holds = new Map<string, boolean>();
  readonly #changed = new Map<string, bigint>();

  constructor(private readonly values: Values) {}

  /** Whether some bit keeps its value on some path. */
  some(value: Value, current: Value): boolean {
    if (value === current) return true;
    if (value.kind !== "cat" && value.kind !== "choice" && value.args.at(0)?.kind !== "choice") return false;
    return cached(this.#holds, `${value.id} ${current.id}`, () => {
      const opened = this.values.open(value);
      if (opened.kind === "choice") return opened.args.some((arm) => this.some(arm, current));
      if (opened.kind !== "cat") return opened === current;
      return placedParts(opened).some(([part, lo]) => this.some(part, this.values.slice(current, lo, part.width)));
    });
  }

  /** The bits that some path changes. */
  changed(unopened: Value, current: Value): bigint {
    const { values } = this;
    const value = values.open(unopened);
    if (value === current || value.kind === "free") return 0n;
    const all = ones(value.width);
    return cached(this.#changed, `${value.id} ${current.id}`, () => {
      if (value.kind === "choice")
        return value.args.reduce((mask, arm) => (mask === all ? all : mask | this.changed(arm, current)), 0n);
      if (value.kind !== "cat") return all;
      return placedParts(value).reduce(
        (mask, [part, lo]) => mask | (this.changed(part, values.slice(current, lo, part.width)) << BigInt(lo)),
        0n,
      );
    });
  }
}

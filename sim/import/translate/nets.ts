// Finds the wires that can float or have several drivers, and splits what drives them into a value and an enable.
import { cached } from "../../netlist/walk.ts";
import { bottomUp } from "../bottom-up.ts";
import type { Wire } from "../tools/rtlil.ts";
import type { Value } from "./values.ts";
import { isClocked, type Wires } from "./wires.ts";

export interface Drive {
  readonly lo: number;
  readonly value: Value;
  readonly enable: Value;
}

const passedOn = (value: Value): readonly Value[] => (/^(slice|cat|repeat|choice)$/.test(value.kind) ? value.args : []);

export class Nets {
  /** Wires with a driver that this module cannot see, or a pull. */
  readonly shared = new Set<Wire>();
  /** Whether some bit of the value can be z. */
  readonly floats: (value: Value) => boolean;
  /** The same, for a z that is written in the value itself. */
  readonly assignsZ = bottomUp<Value, boolean>(
    passedOn,
    (value, resultOf) => value.kind === "float" || passedOn(value).some(resultOf),
  );
  readonly #floating = new Map<Wire, boolean>();
  readonly #enables = new Map<string, Value>();
  readonly #solid: (value: Value) => Value;

  /** `hasZ` is whether the module has a z anywhere. */
  constructor(
    private readonly wires: Wires,
    hasZ: boolean,
  ) {
    const { values } = wires;
    const floats = bottomUp<Value, boolean>(passedOn, (value, resultOf) =>
      value.kind === "wire" ? this.#passesZ(value.wire) : value.kind === "float" || passedOn(value).some(resultOf),
    );
    this.floats = (value) => hasZ && floats(value);
    this.#solid = bottomUp<Value, Value>(passedOn, (value, resultOf) => {
      if (value.kind === "float") return values.unknown("free", value.width);
      return passedOn(value).length === 0 ? value : values.withArgs(value, value.args.map(resultOf));
    });
  }

  isNet(wire: Wire): boolean {
    return this.shared.has(wire) || this.#passesZ(wire);
  }

  #passesZ(wire: Wire): boolean {
    if (this.shared.has(wire)) return false;
    return cached(this.#floating, wire, () => {
      this.#floating.set(wire, false);
      const { values, holds } = this.wires;
      // Storage that reads a floating net holds x, like any logic.
      return this.wires
        .driversOf(wire)
        .some(
          ({ value, process, lo, width }) =>
            !isClocked(process) &&
            this.floats(value()) &&
            (this.assignsZ(value()) || !holds.some(value(), values.slice(values.wire(wire), lo, width))),
        );
    });
  }

  /** One drive for each run of bits with the same enable. */
  drives(value: Value): Drive[] {
    const { values } = this.wires;
    const solid = this.#solid(value);
    const drives: Drive[] = [];
    for (let lo = 0, end = 1; lo < value.width; lo = end++) {
      const enable = this.#enable(value, lo);
      while (end < value.width && this.#enable(value, end) === enable) end++;
      drives.push({ lo, value: values.slice(solid, lo, end - lo), enable });
    }
    return drives;
  }

  #enable(value: Value, bit: number): Value {
    const { values } = this.wires;
    if (!this.floats(value)) return values.constant(1, 1n);
    const key = `${value.id} ${bit}`;
    return cached(this.#enables, key, () => {
      // A bit that leads back to itself is a loop, which the checks will report.
      this.#enables.set(key, values.constant(1, 1n));
      if (value.kind === "slice") return this.#enable(value.args[0], value.lo + bit);
      if (value.kind === "repeat") return this.#enable(value.args[0], 0);
      if (value.kind === "choice") {
        const arms = value.args.map((arm) => this.#enable(arm, bit));
        return arms.length === 2
          ? values.mux(value.decision.arms[0].condition, arms[0], arms[1])
          : values.choice(value.decision, arms);
      }
      if (value.kind === "wire") {
        const drivers = this.wires.driversOf(value.wire).filter(({ lo, width }) => lo <= bit && bit < lo + width);
        return drivers.reduce(
          (any, driver) => values.operation("or", any, this.#enable(driver.value(), bit - driver.lo)),
          values.constant(1, 0n),
        );
      }
      let offset = bit;
      for (const part of value.args) {
        if (offset < part.width) return this.#enable(part, offset);
        offset -= part.width;
      }
      return values.constant(1, 0n);
    });
  }
}

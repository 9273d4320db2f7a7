// The drivers of signals, as continuous assignments and as comb, latch and clocked blocks.
import type { SourceLine } from "../../netlist/location.ts";
import { entry } from "../../netlist/walk.ts";
import { block, call, constant, method, object, type Code, type Statement } from "../code/code.ts";
import { refusal } from "../messages.ts";
import type { Process, RtlilModule, Wire } from "../tools/rtlil.ts";
import { clockingOf, type Edge } from "./clocking.ts";
import type { Context } from "./context.ts";
import { writeItem } from "./memories.ts";
import type { Nets } from "./nets.ts";
import type { Renderer } from "./render.ts";
import { Statements, type Item, type Target } from "./statements.ts";
import { numberIn, placedParts, type Value } from "./values.ts";
import type { Driver, Wires } from "./wires.ts";

type Update = Item & { readonly base: Value };

export class Processes {
  /** What asynchronous resets load. */
  readonly resets = new Map<Wire, bigint>();
  readonly clocks = new Set<Value>();
  readonly #statements: Statements;

  constructor(
    private readonly module: RtlilModule,
    private readonly wires: Wires,
    private readonly nets: Nets,
    private readonly render: Renderer,
    private readonly context: Context,
  ) {
    this.#statements = new Statements(wires.values, wires.holds, render);
  }

  #target(wire: Wire, lo: number, width: number, at: SourceLine | undefined): Target {
    return {
      write: (value) => method(this.render.target(wire, lo, width), "assign", [this.render.operand(value)], at),
      part: (offset, bits) => this.#target(wire, lo + offset, bits, at),
    };
  }

  #update({ wire, lo, at }: Driver, value: Value, offset = 0): Update {
    const { values } = this.wires;
    return {
      target: this.#target(wire, lo + offset, value.width, at),
      value,
      base: values.slice(values.wire(wire), lo + offset, value.width),
    };
  }

  /** Continuous assignments, or the drivers in one process without edges. */
  level(drivers: readonly Driver[]): Code[] {
    const statements = this.#statements;
    const codes: Code[] = [];
    const [combinational, latched]: Item[][] = [[], []];
    const { at } = drivers[0];
    for (const driver of drivers) {
      const value = driver.value();
      const whole = this.#update(driver, value);
      const holds = this.wires.holds.some(value, whole.base);
      if (this.nets.isNet(driver.wire)) {
        if (holds)
          throw refusal(
            at,
            `${this.wires.nameOf(driver.wire)} is both a latch and a tri-state net.\nAssign it on every path.`,
          );
        codes.push(...this.#drives(driver, value));
        continue;
      }
      const parts =
        holds && value.kind === "cat"
          ? placedParts(value).map(([part, lo]) => this.#update(driver, part, lo))
          : [whole];
      for (const part of parts) {
        if (this.wires.holds.some(part.value, part.base)) latched.push(part);
        else combinational.push({ ...part, base: undefined });
      }
    }
    const body = statements.of(combinational);
    const isPlain = body.every(({ code }) => code.kind !== "chain");
    if (!isPlain) codes.push(call("comb", [block(body)], at));
    else for (const { code } of body) codes.push(code);
    if (latched.length > 0) codes.push(call("latch", [block(this.#statements.ofState(latched))], at));
    return codes;
  }

  #drives({ wire, lo, at }: Driver, source: Value): Code[] {
    const { render } = this;
    const from = source.kind === "slice" ? source.args[0] : source;
    if (
      from.kind === "wire" &&
      this.nets.shared.has(from.wire) &&
      this.nets.shared.has(wire) &&
      from.wire.port === undefined
    ) {
      const [a, b] = [from.wire, wire].map((each) => this.wires.nameOf(each));
      throw refusal(
        at,
        `cannot pass the z of ${a} on to ${b} through an assignment.\nConnect ${b} to the instances in place of ${a}.`,
      );
    }
    return this.nets
      .drives(source)
      .map(({ lo: offset, value, enable }) =>
        method(
          render.target(wire, lo + offset, value.width),
          "drive",
          [render.operand(value), render.operand(enable)],
          at,
        ),
      );
  }

  clockedBlock(
    { signal, rising }: Edge,
    more: Readonly<Record<string, Code>>,
    body: readonly Statement[],
    at: SourceLine | undefined,
  ): Code[] {
    const clocking = object({
      clock: this.render.bits(signal),
      edge: rising ? undefined : constant("falling"),
      ...more,
    });
    return body.length === 0 ? [] : [call("clocked", [clocking, block(body)], at)];
  }

  clocked(process: Process, drivers: readonly Driver[]): Code[] {
    const { wires, render, context } = this;
    const { values } = wires;
    const at = context.lineOf(process);
    const { clock, controls, running } = clockingOf(wires, process, at);
    this.clocks.add(clock.signal);
    const [plain, reset, loaded, loads]: Item[][] = [[], [], [], []];
    for (const driver of drivers) {
      const name = wires.nameOf(driver.wire);
      const update = this.#update(driver, driver.value());
      if (this.nets.isNet(driver.wire) || this.nets.assignsZ(update.value))
        throw refusal(
          at,
          `the register ${name} cannot hold z.\nRegister the value and an enable, and assign \`enable ? value : 'bz\`.`,
        );
      const next = { ...update, value: running(update.value) };
      const during = controls.map((control) => control.during(update.value));
      const resetValue = during.length === 1 ? numberIn(during[0]) : undefined;
      if (during.every((value) => value === update.base)) plain.push(update);
      else if (resetValue !== undefined) {
        reset.push(next);
        this.resets.set(driver.wire, (this.resets.get(driver.wire) ?? 0n) | (resetValue << BigInt(driver.lo)));
      } else {
        if (during.includes(update.value) && numberIn(update.value) === undefined && !wires.isVhdl)
          throw refusal(
            at,
            `${name} is assigned on two edges, and no flip-flop does that.\nMove it into the else of the reset, or into a block of its own.`,
          );
        if (during.some((value) => numberIn(value) === undefined && !wires.holds.some(value, update.base)))
          context.notes.push({
            at,
            text: "an asynchronous load follows its value while it is active, as the flip-flop does.",
          });
        loaded.push(next);
        loads.push({
          ...update,
          value: controls
            .slice(0, -1)
            .reduceRight(
              (rest, { isActive }, index) => values.mux(isActive, during[index], rest),
              during[during.length - 1],
            ),
        });
      }
    }
    // One port after another, since the later write wins.
    const writes = process.syncs[0].writes.flatMap((write) => {
      const item = writeItem(entry(this.module.memories, write.memory), write, wires, render, context);
      if (controls.some(({ during }) => during(item.value) !== item.base))
        throw refusal(at, "a memory cannot be written during an asynchronous reset.");
      return this.#statements.of([item]);
    });
    const codes = this.clockedBlock(clock, {}, [...this.#statements.ofState(plain), ...writes], at);
    if (controls.length === 0) return codes;
    const active = render.bits(controls.map(({ isActive }) => isActive).reduce((a, b) => values.operation("or", a, b)));
    const asyncLoad = object({ enable: active, body: block(this.#statements.ofState(loads)) });
    return [
      ...this.clockedBlock(clock, { asyncReset: active }, this.#statements.ofState(reset), at),
      ...this.clockedBlock(clock, { asyncLoad }, this.#statements.ofState(loaded), at),
      ...codes,
    ];
  }
}

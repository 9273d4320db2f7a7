// What the declarations of a module need: initial values, pulls, and which bits are read and driven.
import { bitsOf, ones } from "../../netlist/bigint.ts";
import { bottomUp } from "../bottom-up.ts";
import { refusal } from "../messages.ts";
import { pullAttribute, pullCells } from "../source/screen.ts";
import { unquote, wireChunks, type Cell, type RtlilModule, type Wire, type WireChunk } from "../tools/rtlil.ts";
import type { Context } from "./context.ts";

import { numberIn, operandsOf, partsOf, placedParts, type Value } from "./values.ts";
import { isClocked, type Wires } from "./wires.ts";

const maskOf = ({ lo, width }: WireChunk): bigint => ones(width) << BigInt(lo);

/** Some bits of each wire. */
export class Masks extends Map<Wire, bigint> {
  add(chunk: WireChunk): void {
    this.set(chunk.wire, this.of(chunk.wire) | maskOf(chunk));
  }

  of(wire: Wire): bigint {
    return this.get(wire) ?? 0n;
  }
}

export function runsOf(wire: Wire, mask: bigint): WireChunk[] {
  const digits = mask.toString(2);
  return [...digits.matchAll(/1+/g)].map(({ 0: { length }, index }) => ({
    wire,
    lo: digits.length - index - length,
    width: length,
  }));
}

function chunkOf(value: Value): WireChunk | undefined {
  const whole = value.kind === "slice" ? value.args[0] : value;
  return whole.kind === "wire"
    ? { wire: whole.wire, lo: value.kind === "slice" ? value.lo : 0, width: value.width }
    : undefined;
}

export function initialValues(wires: Wires, context: Context): { values: Map<Wire, bigint>; given: Masks } {
  const values = new Map<Wire, bigint>();
  const given = new Masks();
  const set = (chunk: WireChunk, bits: bigint): void => {
    given.add(chunk);
    values.set(chunk.wire, ((values.get(chunk.wire) ?? 0n) & ~maskOf(chunk)) | (bits << BigInt(chunk.lo)));
  };
  for (const driver of wires.initial) {
    const { wire, lo, width, at } = driver;
    const value = driver.value();
    if (wires.isGenerated(wire) || value.kind === "free" || value === wires.valueOf([driver])) continue;
    if (partsOf(value)[0].kind === "float" && wire.name.endsWith("[0]") && !wires.isVhdl)
      throw refusal(
        context.lineOf(wire),
        `Yosys makes registers of the array with ${wires.nameOf(wire)}, and cannot then order its $readmemh after the assignments.\nKeep one of the two.`,
      );
    const bits = numberIn(value);
    if (bits === undefined)
      throw refusal(
        at ?? context.lineOf(wire),
        `the initial value of ${wires.nameOf(wire)} is not constant.\nFor a value that follows other signals, use assign.`,
      );
    set({ wire, lo, width }, bits);
    if (!wires.isVhdl) continue;
    // GHDL gives the value to the signal, and not always to the registers behind it.
    for (const copy of wires.driversOf(wire).filter(({ process }) => !isClocked(process))) {
      const source = copy.value();
      for (const [part, offset] of source.kind === "cat" ? placedParts(source) : [[source, 0] as const]) {
        const chunk = chunkOf(part);
        if (chunk !== undefined && /^\\n\d+_q$/.test(chunk.wire.name))
          set(chunk, bitsOf(values.get(wire) ?? 0n, copy.lo + offset, part.width));
      }
    }
  }
  return { values, given };
}

/** Marks the bits that values read, and goes on to the drivers of each wire that it meets. */
export class Reads extends Masks {
  readonly live = new Set<Wire>();
  readonly #visit = bottomUp<Value, true>(
    (value) => (chunkOf(value) === undefined ? operandsOf(value) : []),
    (value) => {
      const chunk = chunkOf(value);
      if (chunk !== undefined) this.add(chunk);
      if (chunk !== undefined) this.live.add(chunk.wire);
      return true;
    },
  );

  constructor(wires: Wires, kept: readonly Wire[], roots: readonly Value[]) {
    super();
    for (const wire of kept) this.live.add(wire);
    for (const root of roots) this.#visit(root);
    for (const wire of this.live) for (const driver of wires.driversOf(wire)) this.#visit(driver.value());
  }
}

export const pullOf = ({ type }: Cell): "up" | "down" | undefined =>
  (["up", "down"] as const).find((direction) => type === `\\${pullCells[direction]}`);

export function pullsIn(module: RtlilModule, wires: Wires, context: Context): Map<Wire, string> {
  const pulls = new Map<Wire, string>();
  for (const wire of module.wires.values()) {
    const pull = wire.attributes.get(pullAttribute);
    if (pull !== undefined) pulls.set(wire, unquote(pull));
  }
  for (const direction of ["up", "down"]) {
    const masks = new Masks();
    for (const cell of module.cells.filter((each) => pullOf(each) === direction))
      for (const chunk of [...cell.connections.values()].flatMap(wireChunks)) masks.add(chunk);
    for (const [wire, mask] of masks) {
      if (mask !== ones(wire.width) || (pulls.get(wire) ?? direction) !== direction)
        throw refusal(
          context.lineOf(wire),
          `all bits of ${wires.nameOf(wire)} need the same pull.\nSplit it into nets of their own.`,
        );
      pulls.set(wire, direction);
    }
  }
  for (const wire of pulls.keys()) {
    if (wire.port?.direction !== "input") continue;
    context.notes.push({ at: context.lineOf(wire), text: `the pull on the input ${wires.nameOf(wire)} is ignored.` });
    pulls.delete(wire);
  }
  return pulls;
}

// Who drives each wire of a module. The user's wires become signals; Yosys's own dissolve into expressions.
import { bitsFor } from "../../netlist/bigint.ts";
import type { SourceLine } from "../../netlist/location.ts";
import { cached, entry } from "../../netlist/walk.ts";
import { refusal } from "../messages.ts";
import { restoreIndexes } from "../source/indexes.ts";
import {
  sliceSpec,
  specWidth,
  unquote,
  wireChunks,
  type Cell,
  type Memory,
  type Process,
  type RtlilModule,
  type Spec,
  type Wire,
} from "../tools/rtlil.ts";
import { cellValue, isLogicCell } from "./cells.ts";
import { plainName, type Context } from "./context.ts";
import { Holds } from "./holds.ts";
import { narrowed, trimmed } from "./narrow.ts";
import { Switches, type Source } from "./switches.ts";
import { partsOf, Values, type Value } from "./values.ts";

export interface Driver extends Source {
  readonly process?: Process;
  readonly at?: SourceLine;
}

export const isClocked = (process: Process | undefined): boolean =>
  process?.syncs.some(({ kind }) => kind.endsWith("edge")) ?? false;
export const port = (cell: Cell, name: string): Spec => cell.connections.get(name) ?? [];

export class Wires {
  readonly values = new Values();
  readonly holds = new Holds(this.values);
  readonly switches: Switches;
  /** The wires that become signals. It grows while values are computed. */
  readonly named = new Set<Wire>();
  /** What `initial` blocks and declarations assign, in order. */
  readonly initial: Driver[] = [];
  readonly #drivers = new Map<Wire, Driver[]>();
  readonly #resolved = new Map<Wire, Value>();

  constructor(
    private readonly module: RtlilModule,
    private readonly context: Context,
    readonly isVhdl: boolean,
  ) {
    this.switches = new Switches(this.values, (spec) => this.valueOf(spec), context.lineOf, isVhdl);
    for (const wire of module.wires.values())
      if (wire.port !== undefined || !this.isGenerated(wire)) this.named.add(wire);
    for (const [target, source] of module.connections) this.#add(this.#copies(target, source, undefined));
    for (const cell of module.cells) this.#addCell(cell);
    for (const process of module.processes) this.#addProcess(process);
    for (const [wire, drivers] of this.#drivers) {
      drivers.sort((a, b) => a.lo - b.lo);
      if (drivers.some(({ lo }, index) => index > 0 && lo < drivers[index - 1].lo + drivers[index - 1].width))
        this.named.add(wire);
    }
  }

  isGenerated({ name, attributes }: Wire): boolean {
    return (
      name.startsWith("$") ||
      name.includes("$func$") ||
      attributes.has("nosync") ||
      (this.isVhdl && /^\\n\d+(_o|_oport)?$/.test(name))
    );
  }

  /** Lowest bits first. */
  driversOf(wire: Wire): readonly Driver[] {
    return this.#drivers.get(wire) ?? [];
  }

  valueOf(spec: Spec): Value {
    const { values } = this;
    return values.cat(
      spec.flatMap((chunk) => {
        if (chunk.wire !== undefined) return narrowed(values, this.#wireValue(chunk.wire), chunk.lo, chunk.width);
        return (chunk.bits.match(/[01]+|z+|[^01z]+/g) ?? [])
          .reverse()
          .map((run) =>
            /^[01]/.test(run)
              ? values.constant(run.length, BigInt(`0b${run}`))
              : values.unknown(run[0] === "z" ? "float" : "free", run.length),
          );
      }),
    );
  }

  memoryOf(cell: Cell): Memory {
    return entry(this.module.memories, unquote(entry(cell.parameters, "MEMID")));
  }

  /** An address as a count from the memory's first entry. */
  addressIn({ offset, size }: Memory, spec: Spec): Value {
    const { values } = this;
    const address = this.valueOf(spec);
    if (offset === 0) return trimmed(values, address);
    const width = offset < 0 ? address.width : Math.max(address.width, bitsFor(offset + size));
    return values.operation("sub", values.resize(address, width), values.constant(width, BigInt(offset)));
  }

  #add(drivers: readonly Driver[]): void {
    for (const driver of drivers) cached(this.#drivers, driver.wire, () => []).push(driver);
  }

  #copies(target: Spec, source: Spec, process: Process | undefined): Driver[] {
    return wireChunks(target).map(({ wire, lo, width, offset }) => {
      const part = sliceSpec(source, offset, width);
      const places = [
        ...(process === undefined
          ? wireChunks(part)
              .map((chunk) => chunk.wire)
              .filter((from) => from.name.startsWith("$"))
          : [process]),
        wire,
      ];
      const at = places.map(this.context.lineOf).find((line) => line !== undefined);
      return { wire, lo, width, needs: [part], value: () => this.valueOf(part), process, at };
    });
  }

  #addCell(cell: Cell): void {
    const isRead = cell.type.startsWith("$memrd");
    if (!isRead && !isLogicCell(cell)) return;
    const at = this.context.lineOf(cell);
    const target = port(cell, isRead ? "DATA" : "Y");
    const input = (name: string): Value => this.valueOf(port(cell, name));
    const whole = (): Value => {
      if (isRead) return this.values.read(this.memoryOf(cell), this.addressIn(this.memoryOf(cell), port(cell, "ADDR")));
      if (
        /^\$(eq|ne)x?$/.test(cell.type) &&
        [input("A"), input("B")].flatMap(partsOf).some(({ kind }) => kind === "float")
      )
        throw refusal(at, "a comparison with z cannot be imported: logic cannot tell that a net floats.");
      return cellValue(this.values, cell, input, specWidth(target));
    };
    const needs = ["A", "B", "S", "ADDR"].map((name) => port(cell, name));
    this.#add(
      wireChunks(target).map(({ wire, lo, width, offset }) => ({
        wire,
        lo,
        width,
        needs,
        at,
        value: () => this.values.slice(whole(), offset, width),
      })),
    );
  }

  #addProcess(process: Process): void {
    restoreIndexes(process);
    this.#add(this.switches.sources(process));
    const at = this.context.lineOf(process);
    const isAlways = isClocked(process) || (at !== undefined && this.context.alwaysLines.has(at));
    // Each edge of a process has the same updates.
    for (const { kind, updates } of isClocked(process) ? process.syncs.slice(0, 1) : process.syncs) {
      for (const driver of updates.flatMap(([target, source]) => this.#copies(target, source, process))) {
        const { wire } = driver;
        if (wire.attributes.has("nosync")) continue;
        if (kind === "init" || (!isAlways && !this.isGenerated(wire))) this.initial.push(driver);
        else this.#add([driver]);
        if (isClocked(process)) this.named.add(wire);
      }
    }
  }

  /** Depth first, on a stack of its own. A wire that depends on itself becomes a signal. */
  #wireValue(root: Wire): Value {
    const { values, named } = this;
    const isReady = (wire: Wire): boolean => named.has(wire) || this.#resolved.has(wire);
    const open = new Set<Wire>();
    const stack = isReady(root) ? [] : [{ wire: root, opened: false }];
    for (let top = stack.pop(); top !== undefined; top = stack.pop()) {
      const { wire, opened } = top;
      if (isReady(wire)) continue;
      if (opened) this.#resolved.set(wire, this.#joined(wire));
      else if (open.has(wire)) named.add(wire);
      else {
        open.add(wire);
        stack.push({ wire, opened: true });
        for (const { needs } of this.driversOf(wire))
          for (const spec of needs)
            for (const chunk of spec)
              if (chunk.wire !== undefined && !isReady(chunk.wire)) stack.push({ wire: chunk.wire, opened: false });
      }
    }
    return named.has(root) ? values.wire(root) : entry(this.#resolved, root);
  }

  #joined(wire: Wire): Value {
    const { values } = this;
    let next = 0;
    const parts = this.driversOf(wire).flatMap(({ lo, width, value }) => {
      const gap = values.unknown("free", lo - next);
      next = lo + width;
      return [gap, value()];
    });
    return values.cat([...parts, values.unknown("free", wire.width - next)]);
  }

  /** The name of a signal. Yosys's own names hold paths, so only a word of them is kept. */
  nameOf(wire: Wire): string {
    const isYosys = wire.name.startsWith("$") || wire.name.includes("$func$");
    return isYosys ? (/[A-Za-z]\w*/.exec(wire.name)?.[0] ?? "wire") : plainName(wire.name);
  }
}

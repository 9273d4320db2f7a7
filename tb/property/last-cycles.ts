import type { Kernel } from "../../sim/kernel/kernel.ts";
import { findSignal } from "../../sim/kernel/lookup.ts";
import type { Monitor } from "../../sim/kernel/plugin.ts";
import { formatBits, Probe } from "../../sim/kernel/probe.ts";
import type { Expr } from "../../sim/netlist/expression.ts";
import { drawRows, rowOf, type Row } from "./wave-table.ts";

const maxColumns = 24;
const maxOwnRows = 48;
const maxWidth = 116;

interface Column {
  readonly heading: string;
  readonly bits: readonly string[];
  /** The clocks that rose. */
  readonly edges: readonly Expr[];
}

/** Keeps the end of a simulation as text: what each rising edge sampled, or each time step if no clock runs. */
export class LastCycles implements Monitor {
  readonly #probes: readonly Probe[];
  readonly #columns: Column[] = [];
  #settled: readonly string[] = [];
  #time = -1;

  /** Shows the signals to `watch`, then the top module's ports and state machines. */
  constructor(
    private readonly kernel: Kernel,
    watch: readonly string[],
  ) {
    const { top } = kernel.design;
    const own = top.signals.filter(
      ({ declaration }, index) => index < top.module.ports.length || declaration.labels !== undefined,
    );
    const signals = new Set([...watch.map((path) => findSignal(top, path)), ...own.slice(0, maxOwnRows)]);
    this.#probes = [...signals].filter(({ value }) => value.width > 0).map((signal) => new Probe(kernel, signal));
  }

  afterTimeStep(): void {
    const { now, clocks, engine } = this.kernel;
    const before = this.#settled;
    // The engine is read directly, since the last time step is shown when probes no longer work.
    this.#settled = this.#probes.map(({ width, signal: { value, floating } }) =>
      formatBits(
        width,
        engine.reader(value).logic(),
        floating === undefined ? undefined : engine.reader(floating).logic(),
      ),
    );
    if (now === this.#time) return;
    this.#time = now;
    const edges = clocks
      .filter((clock) => clock.level === 1 && clock.nextEdge - clock.highTime === now)
      .map(({ input }) => input);
    if (edges.length === 0 && clocks.length > 0) return;
    const bits = edges.length > 0 ? before : this.#settled;
    // After a hang the last cycles are all alike, and would push out those that explain it.
    const isIdle =
      this.#columns.length >= 2 && this.#columns.slice(-2).every((column) => this.#same(column.bits, bits));
    if (isIdle) this.#columns.pop();
    this.#columns.push({ heading: `${isIdle ? "…" : ""}${now / 1000}`, bits, edges });
    if (this.#columns.length > maxColumns) this.#columns.shift();
  }

  #isClock(probe: Probe): boolean {
    return this.kernel.clocks.some(({ input }) => input === probe.node);
  }

  #same(a: readonly string[], b: readonly string[]): boolean {
    return this.#probes.every((probe, index) => a[index] === b[index] || this.#isClock(probe));
  }

  text(): string {
    const { clocks, design } = this.kernel;
    const end = { heading: "end", bits: this.#settled, edges: [] };
    const columns: Column[] = clocks.length > 0 ? [...this.#columns, end] : this.#columns;
    const rows = this.#probes.map((probe, index): Row => {
      const name = probe.path.slice(design.top.path.length + 1);
      if (!this.#isClock(probe))
        return rowOf(
          name,
          probe,
          columns.map(({ bits }) => bits[index]),
        );
      return { name, kind: "marks", cells: columns.map(({ edges }) => (edges.includes(probe.node) ? "↑" : "")) };
    });
    return drawRows([{ name: "ns", kind: "marks", cells: columns.map(({ heading }) => heading) }, ...rows], maxWidth);
  }
}

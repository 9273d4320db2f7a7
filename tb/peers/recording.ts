import type { Reader } from "../../sim/kernel/engine.ts";
import type { Kernel } from "../../sim/kernel/kernel.ts";
import type { Monitor } from "../../sim/kernel/plugin.ts";
import { Probe } from "../../sim/kernel/probe.ts";
import type { Trigger } from "../../sim/netlist/design.ts";
import type { Expr, MemoryNode } from "../../sim/netlist/expression.ts";
import { postOrder } from "../../sim/netlist/walk.ts";
import { placesOf, type Places } from "./places.ts";

/** What the Verilog testbench does next. The codes after these set its inputs, then its memories. */
export const commands = { nextInstant: 0, nextDelta: 1, settleLogic: 2, print: 3, firstTarget: 4 };

/** One of the top module's inputs, or the testbench's value or enable on an inout. */
export interface Stimulus {
  readonly name: string;
  readonly width: number;
  readonly start: bigint;
}

/** Writes down what a testbench does to one simulation, delta cycle by delta cycle, and what comes out. */
export class Recording implements Monitor {
  readonly places: Places;
  readonly stimuli: Stimulus[] = [];
  /** Registers that the export does not start at their simulated value. */
  readonly deposits = new Map<string, { width: number; value: bigint; hold: boolean }>();
  /** Lines of a command, an index and a value. */
  readonly script: string[] = [];
  readonly outputs: readonly Probe[];
  readonly expected: { readonly time: number; readonly bits: string }[] = [];
  steps = 0;
  readonly #inputs: { reader: Reader; last: bigint; code: number; hasEdges: boolean }[] = [];
  readonly #contention: readonly Reader[];
  /** Verilog takes a clock's first step from X for an edge, which is the active one for these. */
  readonly #startsActive: ReadonlySet<Trigger | undefined>;
  #deltasOwed = 0;
  #isSettled = false;
  #hasStarted = false;

  constructor(private readonly kernel: Kernel) {
    const { design, engine } = kernel;
    this.places = placesOf(design);
    this.places.ports.forEach(({ signal: { outside }, hasEdges }, index) => {
      for (const [name, node] of [
        [`value${index}`, outside?.value],
        [`enable${index}`, outside?.enable],
      ] as const) {
        if (node === undefined) continue;
        const reader = engine.reader(node);
        const start = reader.logic().bits;
        this.#inputs.push({ reader, last: start, code: commands.firstTarget + this.stimuli.length, hasEdges });
        this.stimuli.push({ name, width: node.width, start });
      }
    });
    this.outputs = this.places.ports
      .filter(({ signal }) => signal.declaration.role !== "input")
      .map(({ signal }) => new Probe(kernel, signal));
    this.#contention = design.assertions.flatMap(({ drivers, violated }) =>
      drivers === undefined ? [] : engine.reader(violated),
    );
    for (const { path, value, init } of this.places.registers) {
      const start = this.#valueOf(value);
      if (start !== init) this.deposits.set(path, { width: value.width, value: start, hold: false });
    }
    this.#startsActive = new Set(
      [
        ...design.registers.map(({ clocked }) => clocked?.trigger),
        ...design.writes.map(({ trigger }) => trigger),
      ].filter(
        (trigger) =>
          trigger !== undefined &&
          trigger.kind !== "settled" &&
          this.#valueOf(trigger.clock) === (trigger.kind === "rising" ? 1n : 0n),
      ),
    );
  }

  beforeDelta(): void {
    if (this.#isSettled) this.#command(commands.nextInstant);
    this.#isSettled = false;
    // Data goes first, since an edge samples the logic as it has settled on the data of the same delta cycle.
    const changed = this.#inputs.filter((input) => input.last !== (input.last = input.reader.logic().bits));
    const [data, edges] = [false, true].map((wanted) => changed.filter(({ hasEdges }) => hasEdges === wanted));
    for (const { code, last } of data) this.#change(code, 0, last);
    if (data.length > 0 && edges.length > 0) this.#command(commands.settleLogic);
    for (const { code, last } of edges) this.#change(code, 0, last);
    this.#deltasOwed++;
  }

  afterLoad(memory: MemoryNode, start: number, values: readonly (number | bigint)[]): void {
    if (this.#isSettled) this.#command(commands.nextInstant);
    this.#isSettled = false;
    const code = commands.firstTarget + this.stimuli.length + [...this.places.memories.keys()].indexOf(memory);
    values.forEach((value, offset) => this.#change(code, start + offset, value));
  }

  afterDeltas(): void {
    this.#deltasOwed = 0;
    if (!this.#hasStarted) this.#start();
    this.#isSettled = true;
    // Between two writes of a testbench, drivers may disagree; only at the end of a time step is that a fault.
    if (this.#contention.some((reader) => reader.number() === 1)) return;
    this.#command(commands.print);
    this.expected.push({ time: this.kernel.now, bits: this.outputs.map((output) => output.bits()).join(" ") });
  }

  afterTimeStep(): void {
    this.steps++;
  }

  /** Undoes the false edges of time 0, and gives memories the contents that the export does not. */
  #start(): void {
    this.#hasStarted = true;
    const { design, engine } = this.kernel;
    const disturbed = new Set<Expr | MemoryNode>([
      ...design.registers.filter(({ clocked }) => this.#startsActive.has(clocked?.trigger)).map(({ state }) => state),
      ...design.writes.filter(({ trigger }) => this.#startsActive.has(trigger)).map(({ memory }) => memory),
    ]);
    for (const { path, value } of this.places.registers) {
      if (postOrder([value]).some((node) => disturbed.has(node)))
        this.deposits.set(path, { width: value.width, value: this.#valueOf(value), hold: true });
    }
    for (const memory of this.places.memories.keys()) {
      const access = engine.memory(memory);
      for (let index = 0; index < memory.depth; index++) {
        const { bits } = access.read(index);
        if (disturbed.has(memory) || bits !== (memory.init?.[index] ?? 0n)) this.afterLoad(memory, index, [bits]);
      }
    }
  }

  #valueOf(node: Expr): bigint {
    return this.kernel.engine.reader(node).logic().bits;
  }

  #change(code: number, index: number, value: number | bigint): void {
    for (; this.#deltasOwed > 0; this.#deltasOwed--) this.#command(commands.nextDelta);
    this.script.push(`${code} ${index} ${value.toString(16)}`);
  }

  #command(code: number): void {
    this.script.push(`${code} 0 0`);
  }
}

import type { TracedValue } from "../kernel/engine.ts";
import { compare, not, or, zeros } from "../netlist/build.ts";
import { allScopes, type Design } from "../netlist/design.ts";
import { SimulationError } from "../netlist/errors.ts";
import type { Expr, SignalNode } from "../netlist/expression.ts";
import { cached, postOrder } from "../netlist/walk.ts";
import { domainsOf, type Domains } from "./domains.ts";
import { captureBytes, compileCapture, type CaptureProgram } from "./emit-capture.ts";
import { emitSprint } from "./emit-sprint.ts";
import { emitStep } from "./emit-step.ts";
import { emitStores, type Backend } from "./emit.ts";
import { bytesFor, Layout } from "./layout.ts";
import type { Lowering } from "./lowering.ts";
import { likelihood } from "./passes/branch.ts";
import { shortCircuit } from "./passes/short-circuit.ts";
import { Simplifier } from "./passes/simplify.ts";
import type { Passes } from "./passes/switches.ts";
import type { State } from "./passes/unify.ts";
import { wordSplitter, type Words } from "./passes/words.ts";
import { stateReadBy } from "./runs.ts";
import { Profiler } from "./specialise/profiler.ts";
import { SprintArguments } from "./sprint-arguments.ts";
import { ModuleEncoder } from "./wasm/encoder.ts";
import { i32 } from "./wasm/opcodes.ts";

const pageBytes = 65_536;
/** Two operands of the greatest width. */
const hostOperandBytes = 2 * bytesFor(65_536);
/** For what is compiled later. Pages that are never touched cost nothing. */
const spareBytes = 2 ** 20;

/** Computes one value on demand: its export `probe` leaves it at `address`, and says whether it has changed. */
export interface ProbeProgram {
  readonly module: WebAssembly.Module;
  readonly address: number;
}

/** A design as WebAssembly. Only state is stored; any other value is compiled when something first reads it. */
export class Program implements Lowering {
  readonly layout = new Layout();
  readonly module: WebAssembly.Module;
  readonly domains: Domains;
  readonly sprintArguments: SprintArguments;
  readonly backend: Backend;
  readonly profiler = new Profiler(this);
  /** Inputs and registers lie below this address. */
  readonly registersEnd: number;
  /** All state lies below this address. */
  readonly stateEnd: number;
  readonly pages: number;
  /** Inputs that do nothing but clock rising edges, with the address of their last level. */
  readonly quietClocks = new Map<SignalNode, number>();
  /** The inputs from which clocks are made. */
  readonly clockInputs: ReadonlySet<Expr>;
  /** The state that asynchronous resets and latches depend on. */
  readonly readByLoads: ReadonlySet<State>;
  readonly #split = wordSplitter(this.layout);
  readonly #simplifier = new Simplifier();
  readonly #probes = new Map<Expr, ProbeProgram>();
  readonly #captures: { values: readonly TracedValue[]; program: CaptureProgram }[] = [];

  constructor(
    readonly design: Design,
    readonly passes: Passes,
  ) {
    const { layout } = this;
    // Address 0 means "none".
    layout.allocate(8);
    for (const state of [...design.inputs, ...design.registers.map((register) => register.state)])
      layout.addressOf(state);
    this.registersEnd = layout.end;
    for (const memory of design.memories) layout.addressOf(memory);
    this.domains = domainsOf(design, this);
    this.stateEnd = layout.end;
    this.sprintArguments = new SprintArguments(layout, design.inputs.length, this.domains.runs.length);
    const backend = (this.backend = {
      layout,
      passes,
      likelihood: (condition: Expr) => likelihood(condition),
      missCost: 0,
      hostOperands: layout.allocate(hostOperandBytes),
    });

    const { sense, settled, anyFailure } = this.domains;
    const inClocks = new Set(postOrder(this.domains.lastLevels.keys()));
    this.clockInputs = new Set(design.inputs.filter((input) => inClocks.has(input)));
    this.readByLoads = stateReadBy(this.domains.beforeLoads);
    const module = new ModuleEncoder();
    emitStores(module, module.newExport("noteLevels"), sense, backend);
    const endTimeStep = module.newExport("endTimeStep");
    emitStores(module, endTimeStep, settled.stores, backend);
    const step = emitStep(module, this.domains, this.sprintArguments, backend);
    emitSprint(
      module,
      this.sprintArguments,
      step,
      settled.stores.length > 0 ? endTimeStep : undefined,
      layout.addressOf(anyFailure),
    );
    this.module = module.compile();
    if (passes.skipIdleEdges) this.#findQuietClocks();

    const signals = allScopes(design.top).flatMap((scope) => scope.signals);
    const signalBytes = signals.reduce((sum, { value }) => sum + bytesFor(value.width), 0);
    this.pages = Math.ceil(
      Math.max(layout.end + 4 * (layout.end - this.stateEnd) + 64 * signalBytes + spareBytes, layout.reach) / pageBytes,
    );
    if (this.pages > 2 ** 15)
      throw new SimulationError(`${design.top.name} has more than 2 GiB of state, which is the limit.`);
  }

  words(node: Expr): Words {
    return this.#split(node).map((word) => this.simplify(word));
  }

  simplify(node: Expr): Expr {
    return this.passes.simplify ? this.#simplifier.simplify(node) : node;
  }

  probe(node: Expr): ProbeProgram {
    return cached(this.#probes, node, () => {
      const { layout } = this;
      const [value, changed] = [layout.newSlot(node.width), layout.newSlot(1)];
      const plain = this.words(node).map((word, index) => ({ target: layout.wordsOf(value)[index], value: word }));
      const stores = this.passes.shortCircuit ? shortCircuit(plain) : plain;
      const differs = stores.map((store) => not(compare("eq", store.target, store.value))).reduce(or, zeros(1));
      const module = new ModuleEncoder();
      const code = module.newExport("probe", { result: i32 });
      emitStores(module, code, [{ target: changed, value: differs }, ...stores], this.backend);
      code.load(i32, layout.addressOf(changed));
      return { module: module.compile(), address: layout.addressOf(value) };
    });
  }

  /** Nothing if there is no room for another. */
  capture(values: readonly TracedValue[]): CaptureProgram | undefined {
    const isSame = (other: TracedValue, index: number): boolean =>
      other.value === values[index].value &&
      other.floating === values[index].floating &&
      other.code === values[index].code;
    const known = this.#captures.find(
      (capture) => capture.values.length === values.length && capture.values.every(isSame),
    );
    if (known !== undefined) return known.program;
    if (this.layout.end + captureBytes(values) > this.pages * pageBytes - spareBytes / 2) return undefined;
    const program = compileCapture(this, values);
    this.#captures.push({ values, program });
    return program;
  }

  #findQuietClocks(): void {
    const { sense, beforeLoads, edges, settled, lastLevels } = this.domains;
    const direct = edges.filter(({ clock, kind }) => clock.op === "signal" && kind === "rising");
    const ofDirectClocks = new Set(direct.flatMap(({ clock, fired }) => [fired, lastLevels.get(clock)]));
    const otherwiseRead = stateReadBy([
      ...sense.filter(({ target }) => !ofDirectClocks.has(target)),
      ...beforeLoads,
      ...[settled, ...edges].flatMap(({ stores }) => stores),
    ]);
    for (const input of this.design.inputs) {
      const last = lastLevels.get(input);
      if (last !== undefined && !otherwiseRead.has(input)) this.quietClocks.set(input, this.layout.addressOf(last));
    }
  }
}

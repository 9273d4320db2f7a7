import type {
  Capture,
  Engine,
  MemoryAccess,
  Reader,
  SavedState,
  Sprint,
  TracedValue,
  Writer,
} from "../kernel/engine.ts";
import { bitsOf, ones } from "../netlist/bigint.ts";
import type { Assertion, Design } from "../netlist/design.ts";
import type { Expr, MemoryNode, SignalNode } from "../netlist/expression.ts";
import { cached } from "../netlist/walk.ts";
import { known } from "../reference/logic.ts";
import { CompiledCapture } from "./capture.ts";
import { ClockLoop } from "./clock-loop.ts";
import { hostOperations } from "./emit-operation.ts";
import { bytesFor, strideFor, wordBits } from "./layout.ts";
import { allPasses, type Passes } from "./passes/switches.ts";
import { Program } from "./program.ts";
import { tableEntry } from "./sprint-arguments.ts";
import { noise, Storage } from "./storage.ts";
import { instantiate, type Environment } from "./wasm/encoder.ts";

/** Instantiating Wasm is slow, so the engines of finished simulations are kept for the next. */
interface Pool {
  readonly program: Program;
  readonly idle: CompiledEngine[];
  powerUp?: SavedState;
}

const maxIdleEngines = 4;
const pools = new WeakMap<Design, Map<string, Pool>>();

/** An engine in its power-up state. The design is compiled on first use. */
export function compiledEngine(design: Design, seed?: number, passes?: Partial<Passes>): Engine {
  const pool = cached(
    cached(pools, design, () => new Map<string, Pool>()),
    passes === undefined ? "" : JSON.stringify(passes),
    () => ({
      program: new Program(design, { ...allPasses, ...passes }),
      idle: [],
    }),
  );
  const engine = pool.idle.pop() ?? new CompiledEngine(pool);
  engine.powerUp(seed);
  return engine;
}

class CompiledEngine implements Engine {
  readonly #program: Program;
  readonly #storage: Storage;
  readonly #environment: Environment;
  readonly #exports: Record<"noteLevels" | "step" | "endTimeStep", () => number>;
  readonly #anyFailure: number;
  readonly #probes = new Map<Expr, () => number>();
  readonly #readers = new Map<Expr, Reader>();
  #isCapturing = false;
  readonly #clockLoop: ClockLoop;

  constructor(private readonly pool: Pool) {
    const program = (this.#program = pool.program);
    const memory = new WebAssembly.Memory({ initial: program.pages, maximum: program.pages });
    this.#storage = new Storage(memory.buffer);
    this.#environment = {
      memory,
      table: new WebAssembly.Table({ element: "anyfunc", initial: program.sprintArguments.firstWatch }),
      calculate: this.#calculate,
    };
    const exported = instantiate(program.module, this.#environment);
    this.#exports = {
      noteLevels: exported("noteLevels"),
      step: exported("step"),
      endTimeStep: exported("endTimeStep"),
    };
    this.#clockLoop = new ClockLoop(program, this.#storage, this.#environment, exported("sprint"), (node) =>
      this.#probe(node),
    );
    this.#anyFailure = program.layout.addressOf(program.domains.anyFailure) >> 2;
  }

  powerUp(seed: number | undefined): void {
    const { registers, memories } = this.#program.design;
    if (this.pool.powerUp === undefined) {
      for (const { state } of registers) if (state.init !== undefined) this.writer(state)(state.init);
      for (const memory of memories) {
        const access = this.memory(memory);
        memory.init?.forEach((value, index) => access.write(index, value));
      }
      this.pool.powerUp = this.save();
    } else this.restore(this.pool.powerUp);
    if (seed !== undefined) {
      const next = noise(seed);
      for (const { state } of registers) if (state.init === undefined) this.writer(state)(next(state.width));
      for (const memory of memories.filter(({ init }) => init === undefined)) {
        const access = this.memory(memory);
        for (let index = 0; index < memory.depth; index++) access.write(index, next(memory.width));
      }
    }
    // The clocks' first levels are no edges.
    this.#exports.noteLevels();
  }

  reader(node: Expr): Reader {
    return cached(this.#readers, node, () => {
      if (node.op === "const") return { number: () => Number(node.value), logic: () => known(node.value) };
      const storage = this.#storage;
      const { words } = storage;
      const bytes = bytesFor(node.width);
      const [word] = this.#program.words(node);
      const isStored = word.op === "signal" && node.width <= wordBits;
      const address = isStored ? this.#program.layout.addressOf(word) : this.#program.probe(node).address;
      const index = address >> 2;
      if (isStored) {
        return {
          number: bytes === 4 ? () => words[index] : () => storage.readNumber(address),
          logic: () => known(storage.read(address, bytes)),
        };
      }
      const update = this.#probe(node);
      return {
        number: () => (update(), bytes === 4 ? words[index] : storage.readNumber(address)),
        logic: () => (update(), known(storage.read(address, bytes))),
      };
    });
  }

  writer(state: SignalNode): Writer {
    const { domains, layout } = this.#program;
    const [write, held] = [this.#plainWriter(state), domains.isHeld.get(state)];
    if (held === undefined) return write;
    // A reset that is on must act again.
    return (value) => ((this.#storage.words[layout.addressOf(held) >> 2] = 0), write(value));
  }

  idleFall(input: SignalNode): (() => void) | undefined {
    const { words } = this.#storage;
    const [level, lastLevel] = [this.#program.layout.addressOf(input), this.#program.quietClocks.get(input)];
    return lastLevel === undefined ? undefined : () => void (words[level >> 2] = words[lastLevel >> 2] = 0);
  }

  #plainWriter(state: SignalNode): Writer {
    const storage = this.#storage;
    const { words } = storage;
    const address = this.#program.layout.addressOf(state);
    const [index, bytes] = [address >> 2, bytesFor(state.width)];
    if (bytes === 4) return (value) => words[index] !== (words[index] = Number(value));
    return (value) => {
      const changed = storage.read(address, bytes) !== BigInt(value);
      storage.write(address, bytes, value);
      return changed;
    };
  }

  memory(memory: MemoryNode): MemoryAccess {
    const [base, stride] = [this.#program.layout.addressOf(memory), strideFor(memory.width)];
    return {
      read: (index) => known(this.#storage.read(base + index * stride, stride)),
      write: (index, value) => this.#storage.write(base + index * stride, stride, value),
    };
  }

  step(): boolean {
    return this.#exports.step() !== 0;
  }

  endTimeStep(): void {
    if (this.#program.domains.settled.stores.length > 0) this.#exports.endTimeStep();
  }

  failure(): Assertion | undefined {
    const { words } = this.#storage;
    if (words[this.#anyFailure] === 0) return undefined;
    const { design, domains, layout } = this.#program;
    return design.assertions.find((_, index) => words[layout.addressOf(domains.failures[index]) >> 2] !== 0);
  }

  sprint(sprint: Sprint): number {
    return this.#clockLoop.run(sprint);
  }

  capture(values: readonly TracedValue[]): Capture | undefined {
    const program = this.#isCapturing ? undefined : this.#program.capture(values);
    if (program === undefined) return undefined;
    this.#isCapturing = true;
    const exported = instantiate(program.module, this.#environment);
    const capture = new CompiledCapture(program, this.#storage, this.#program.sprintArguments, exported);
    this.#environment.table.set(tableEntry.capture, capture.wasm);
    return capture;
  }

  save(): SavedState {
    return this.#storage.bytes.slice(0, this.#program.stateEnd);
  }

  restore(state: SavedState): void {
    if (!(state instanceof Uint8Array)) throw new TypeError("The state comes from another engine.");
    this.#storage.bytes.set(state);
  }

  release(): void {
    this.#isCapturing = false;
    if (this.pool.idle.length < maxIdleEngines) this.pool.idle.push(this);
  }

  #probe(node: Expr): () => number {
    return cached(this.#probes, node, () => instantiate(this.#program.probe(node).module, this.#environment)("probe"));
  }

  readonly #calculate = (operation: number, width: number, lo: number): bigint => {
    const bytes = bytesFor(width);
    const [a, b] = [0, bytes].map((offset) => this.#storage.read(this.#program.backend.hostOperands + offset, bytes));
    const op = hostOperations[operation];
    const result = op === "mul" ? a * b : op === "div" ? (b === 0n ? -1n : a / b) : b === 0n ? a : a % b;
    return bitsOf(result & ones(width), lo, wordBits);
  };
}

import type { Expr, SignalNode } from "../../netlist/expression.ts";
import { bytesFor } from "../layout.ts";
import type { Program } from "../program.ts";
import { ownOf, type Runs } from "../runs.ts";
import type { Storage } from "../storage.ts";
import { Samples } from "./samples.ts";
import { compileVariant } from "./variant.ts";

const maxSamples = 256;
const maxVariants = 6;
/** A variant that serves all but this share of the edges is left alone. */
const tolerableMisses = 0.06;

export interface Variant {
  readonly module: WebAssembly.Module;
  readonly frozen: ReadonlyMap<Expr, bigint>;
}

/**
 * Decides when a design is compiled again, and for which frozen state. Compiling costs about as much as a fixed number
 * of edges whatever the design's size, so all thresholds count edges.
 */
export class Profiler {
  variant: Variant | undefined;
  #variants = 0;
  /** Since the last variant: edges that ran general code, and all time steps. */
  #misses = 0;
  #steps = 0;
  #states: Uint32Array[] = [];
  #samplesDue = 0;
  /** The first sample, and the bits that any later one had otherwise. A word that has varied is never frozen again. */
  #first: Uint32Array | undefined;
  #varied = new Uint32Array();

  constructor(private readonly program: Program) {}

  /** Sprints are short and of uneven length while samples are due. */
  get stepsToNextSample(): number {
    return this.#samplesDue === 0
      ? Infinity
      : 1 + ((this.#samplesDue * 7919) % Math.min(509, this.program.passes.specialiseAfter));
  }

  afterSprint(storage: Storage, misses: number, steps: number): void {
    const { specialiseAfter } = this.program.passes;
    if (this.#variants === maxVariants) return;
    if (this.#samplesDue > 0) {
      this.#sample(storage);
      if (--this.#samplesDue === 0) this.#compile(storage);
      return;
    }
    this.#misses += misses;
    this.#steps += steps;
    if (this.#misses < specialiseAfter * 2 ** this.#variants) return;
    if (this.#misses > tolerableMisses * this.#steps) {
      // Half of the old samples stay, so that a program with several phases ends with one variant for all.
      this.#states = this.#states.filter((_, index) => index % 2 === 0);
      this.#samplesDue = Math.min(maxSamples - this.#states.length, specialiseAfter);
    }
    this.#misses = this.#steps = 0;
  }

  #sample(storage: Storage): void {
    const state = storage.words.slice(0, this.program.registersEnd >> 2);
    if (this.#first === undefined) [this.#first, this.#varied] = [state, new Uint32Array(state.length)];
    for (let index = 0; index < state.length; index++) this.#varied[index] |= state[index] ^ this.#first[index];
    this.#states.push(state);
  }

  #compile(storage: Storage): void {
    const { design, domains, layout, clockInputs } = this.program;
    const isSteady = (word: SignalNode): boolean =>
      this.#varied
        .subarray(layout.addressOf(word) >> 2, (layout.addressOf(word) + bytesFor(word.width)) >> 2)
        .every((bits) => bits === 0);
    const state = [
      ...design.inputs.filter((input) => !clockInputs.has(input)),
      ...design.registers
        .filter(({ clocked }) => clocked?.trigger.kind !== "settled")
        .map((register) => register.state),
    ];
    const words = state.flatMap((signal) => layout.wordsOf(signal)).filter(isSteady);
    const frozen = new Map(words.map((word) => [word, storage.read(layout.addressOf(word), bytesFor(word.width))]));
    thawUnlike(frozen, domains);
    const samples = new Samples(this.#states, layout, storage, domains.handedIn);
    this.variant = { frozen, module: compileVariant(this.program, frozen, samples) };
    this.#variants++;
  }
}

/** Shared code can take a word as frozen only if it has one value in all copies. */
function thawUnlike(frozen: Map<SignalNode, bigint>, { edges }: Runs): void {
  const rows = edges.flatMap(({ copies }) =>
    [...copies[0].own.keys()].flatMap((state) => ("depth" in state ? [] : [copies.map((copy) => ownOf(copy, state))])),
  );
  for (let size = Infinity; frozen.size < size;) {
    size = frozen.size;
    for (const row of rows)
      if (row.some((word) => frozen.get(word) !== frozen.get(row[0]))) for (const word of row) frozen.delete(word);
  }
}

import { ones } from "../../netlist/bigint.ts";
import { partsOf } from "../../netlist/build.ts";
import type { Expr } from "../../netlist/expression.ts";
import { cached, entry, rewriter } from "../../netlist/walk.ts";
import { evaluate, known } from "../../reference/logic.ts";
import type { Layout } from "../layout.ts";
import { likelihood } from "../passes/branch.ts";
import type { Block } from "../plan.ts";
import type { Storage } from "../storage.ts";

/** A node's value in each sample. */
type Column = Uint32Array | bigint[];

/** What the lowered graph computed at some moments of a run. It steers the compiler, and never decides a result. */
export class Samples {
  readonly #columnOf = rewriter<Column>(
    (node, args) => (this.handedIn.has(node) ? args[0] : this.#evaluate(node, args)),
    (node) => (this.handedIn.has(node) ? [entry(this.handedIn, node)] : node.args),
  );
  readonly #samplesOfBlock = new Map<Block, readonly number[]>();

  /** `states` hold the inputs and registers. Memories are read as they are now. */
  constructor(
    private readonly states: readonly Uint32Array[],
    private readonly layout: Layout,
    private readonly storage: Storage,
    private readonly handedIn: ReadonlyMap<Expr, Expr>,
  ) {}

  /** The value that a node had in every sample, if there is one. */
  steadyValue(node: Expr): bigint | undefined {
    const column = this.#columnOf(node);
    for (let index = 1; index < column.length; index++) if (column[index] !== column[0]) return undefined;
    return BigInt(column[0]);
  }

  /** How often a condition was high in the samples that reach a block. With few of those, it tends to the guess. */
  likelihood(condition: Expr, block: Block): number {
    const column = this.#columnOf(condition);
    const reaching = this.#reaching(block);
    let high = 0;
    for (const index of reaching) high += Number(column[index]);
    return (high + likelihood(condition) / 2) / (reaching.length + 1 / 2);
  }

  #reaching(block: Block): readonly number[] {
    return cached(this.#samplesOfBlock, block, () => {
      const { parent } = block;
      if (parent === undefined) return [...this.states.keys()];
      const [column, level] = [this.#columnOf(parent.condition), parent.arms.indexOf(block)];
      return this.#reaching(parent.block).filter((index) => Number(column[index]) === level);
    });
  }

  #evaluate(node: Expr, args: Column[]): Column {
    const { states, layout } = this;
    const narrow = args.filter((column) => column instanceof Uint32Array);
    const quick = node.width <= 32 && narrow.length === args.length ? this.#quickRule(node, narrow) : undefined;
    if (quick !== undefined) return new Uint32Array(states.length).map((_, index) => quick(index));
    const values = states.map((state, index): bigint => {
      if (node.op === "const") return node.value;
      if (node.op === "signal")
        return BigInt(state[layout.addressOf(node) >> 2]) | (BigInt(state[(layout.addressOf(node) >> 2) + 1]) << 32n);
      if (node.op !== "read")
        return evaluate(
          node,
          args.map((column) => known(BigInt(column[index]))),
        ).bits;
      if (layout.tables.has(node.memory)) return node.memory.init?.[Number(args[0][index])] ?? 0n;
      const stride = layout.strideOf(node.memory);
      return (
        this.storage.read(layout.addressOf(node.memory) + Number(args[0][index]) * stride, Math.min(stride, 8)) &
        ones(node.width)
      );
    });
    return node.width <= 32 ? Uint32Array.from(values, Number) : values;
  }

  /** The common operations without bigints. */
  #quickRule(node: Expr, args: Uint32Array[]): ((index: number) => number) | undefined {
    const [a, b, c] = args;
    const mask = 2 ** node.width - 1;
    switch (node.op) {
      case "const": {
        const value = Number(node.value);
        return () => value;
      }
      case "signal": {
        const word = this.layout.addressOf(node) >> 2;
        return (index) => this.states[index][word];
      }
      case "not":
        return (index) => a[index] ^ mask;
      case "and":
        return (index) => a[index] & b[index];
      case "or":
        return (index) => a[index] | b[index];
      case "xor":
        return (index) => a[index] ^ b[index];
      case "add":
        return (index) => (a[index] + b[index]) & mask;
      case "sub":
        return (index) => (a[index] - b[index]) & mask;
      case "eq":
        return (index) => Number(a[index] === b[index]);
      case "mux":
        return (index) => (a[index] === 1 ? b[index] : c[index]);
      case "slice":
        return (index) => (a[index] >>> node.lo) & mask;
      case "cat": {
        const places = partsOf(node)
          .map(({ lo }) => lo)
          .reverse();
        return (index) => args.reduce((value, part, at) => value | (part[index] << places[at]), 0);
      }
      default:
        return undefined;
    }
  }
}

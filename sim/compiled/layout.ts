import { bitsFor } from "../netlist/bigint.ts";
import { noArgs } from "../netlist/build.ts";
import type { MemoryNode, SignalNode } from "../netlist/expression.ts";
import { SourceLocation } from "../netlist/location.ts";
import { cached, entry } from "../netlist/walk.ts";

export const wordBits = 64;

/** The widths of a value's words, lowest first. */
export const wordWidths = (width: number): number[] =>
  Array.from({ length: Math.ceil(width / wordBits) }, (_, index) => Math.min(wordBits, width - index * wordBits));

/** The bytes that a signal of this width takes. */
export const bytesFor = (width: number): number => (width <= 32 ? 4 : 8 * Math.ceil(width / wordBits));

/** The bytes from one entry of a memory to the next. */
export const strideFor = (width: number): number => (width <= 8 ? 1 : width <= 16 ? 2 : bytesFor(width));

/** At up to 512 bytes each, they fit the memory that a program keeps spare. */
const maxTables = 400;

const nowhere = new SourceLocation({ file: "compiled", line: 0 });

/** A slot that gets its address when that is first asked for. */
export const unplacedSlot = (width: number, name = "slot"): SignalNode => ({
  op: "signal",
  width,
  args: noArgs,
  name,
  role: "signal",
  at: nowhere,
});

/** Where each value lives in Wasm memory. A wide value is stored as little-endian words, each a node of its own. */
export class Layout {
  /** The first free byte. */
  end = 0;
  /** Past the last byte that an out-of-range read may touch before its result is dropped. */
  reach = 0;
  readonly tables = new Set<MemoryNode>();
  readonly #tablesByContents = new Map<string, MemoryNode>();
  #scratch = { address: 0, bytes: 0 };
  readonly #addresses = new Map<SignalNode | MemoryNode, number>();
  readonly #words = new Map<SignalNode, SignalNode[]>();
  readonly #lanes = new Map<MemoryNode, MemoryNode[]>();
  readonly #strides = new Map<MemoryNode, number>();

  allocate(bytes: number): number {
    const alignment = bytes > 4 ? 8 : 4;
    const address = Math.ceil(this.end / alignment) * alignment;
    this.end = address + bytes;
    return address;
  }

  /** A place for a value that is no part of the design. `name` is the path of what it serves. */
  newSlot(width: number, name?: string): SignalNode {
    return this.slotAt(this.allocate(bytesFor(width)), width, name);
  }

  /** Several stores of one function can write the same place, each through a node of its own. */
  slotAt(address: number, width: number, name?: string): SignalNode {
    const slot = unplacedSlot(width, name);
    this.#addresses.set(slot, address);
    return slot;
  }

  /** Room for values that live only while one function runs. All functions share it. */
  scratch(bytes: number): number {
    if (bytes > this.#scratch.bytes) this.#scratch = { address: this.allocate(2 * bytes), bytes: 2 * bytes };
    return this.#scratch.address;
  }

  /** A ROM that is no part of the design, if there is room. An engine writes `tables` before it runs code that reads them. */
  table(width: number, init: readonly bigint[]): MemoryNode | undefined {
    const key = `${width}:${init.join()}`;
    if (!this.#tablesByContents.has(key) && this.tables.size < maxTables) {
      const [table] = this.lanesOf({ name: "table", width, depth: init.length, init, at: nowhere });
      this.tables.add(table);
      this.#tablesByContents.set(key, table);
    }
    return this.#tablesByContents.get(key);
  }

  addressOf(node: SignalNode | MemoryNode): number {
    return cached(this.#addresses, node, () => {
      if (!("depth" in node)) return this.allocate(bytesFor(node.width));
      const address = this.allocate(Math.max(8, node.depth * strideFor(node.width)));
      this.reach = Math.max(this.reach, address + 2 ** Math.max(1, bitsFor(node.depth - 1)) * strideFor(node.width));
      return address;
    });
  }

  wordsOf(signal: SignalNode): SignalNode[] {
    return cached(this.#words, signal, () => this.#split(signal));
  }

  /** A memory as one memory for each word of its entries. */
  lanesOf(memory: MemoryNode): MemoryNode[] {
    return cached(this.#lanes, memory, () => {
      const lanes = this.#split(memory);
      for (const lane of lanes) this.#strides.set(lane, strideFor(memory.width));
      return lanes;
    });
  }

  strideOf(lane: MemoryNode): number {
    return entry(this.#strides, lane);
  }

  #split<T extends SignalNode | MemoryNode>(whole: T): T[] {
    const address = this.addressOf(whole);
    if (whole.width <= wordBits) return [whole];
    return wordWidths(whole.width).map((width, index) => {
      const word = { ...whole, width };
      this.#addresses.set(word, address + 8 * index);
      return word;
    });
  }
}

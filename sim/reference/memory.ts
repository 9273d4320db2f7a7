import type { Logic } from "../kernel/engine.ts";
import type { MemoryNode } from "../netlist/expression.ts";
import { allUnknown, and, blend, known, mux, same } from "./logic.ts";

/** The entries of one memory: those that were written, over its initial contents. */
export class ReferenceMemory {
  constructor(
    private readonly node: MemoryNode,
    private readonly written = new Map<number, Logic>(),
  ) {}

  copy(): ReferenceMemory {
    return new ReferenceMemory(this.node, new Map(this.written));
  }

  get(index: number): Logic {
    const { init, width } = this.node;
    return this.written.get(index) ?? (init === undefined ? allUnknown(width) : known(init[index] ?? 0n));
  }

  set(index: number, value: Logic): void {
    this.written.set(index, value);
  }

  read(address: Logic): Logic {
    if (address.unknown !== 0n) return allUnknown(this.node.width);
    return address.bits < this.node.depth ? this.get(Number(address.bits)) : known(0n);
  }

  /** An unknown address may hit any entry that fits its known bits. Returns whether an entry changed. */
  write(enable: Logic, address: Logic, data: Logic, mask: Logic): boolean {
    const hit = address.unknown === 0n ? enable : and(enable, allUnknown(1));
    const changes = this.#entriesAt(address).map((index) => {
      const old = this.get(index);
      this.set(index, mux(hit, blend(mask, data, old), old));
      return !same(old, this.get(index));
    });
    return changes.includes(true);
  }

  #entriesAt({ bits, unknown }: Logic): number[] {
    const { init, depth } = this.node;
    if (unknown === 0n) return bits < depth ? [Number(bits)] : [];
    const withKnownBits = init === undefined ? this.written.keys() : new Array<undefined>(depth).keys();
    return [...withKnownBits].filter((index) => (BigInt(index) & ~unknown) === bits);
  }
}

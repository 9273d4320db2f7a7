import { constant, read } from "../netlist/build.ts";
import { bitsFor } from "../netlist/bigint.ts";
import { DesignError } from "../netlist/errors.ts";
import type { Expr, MemoryNode } from "../netlist/expression.ts";
import { SourceLocation } from "../netlist/location.ts";
import { Bits, valueFor, type Operand } from "./bits.ts";
import { currentBuilder } from "./builder.ts";
import { bitCount, checkWidth, fit } from "./literals.ts";

const maxBytes = 2 ** 28;

export interface MemoryOptions<W extends number> {
  readonly width: W;
  readonly depth: number;
  /** The first entries, the rest being 0; or one value for all. Without it the contents start unknown. */
  readonly init?: ArrayLike<number | bigint> | number | bigint;
}

/** A RAM, or a ROM if nothing writes it. */
export interface Memory<W extends number = number> {
  readonly width: number;
  readonly depth: number;
  /** An expression; assign it in `clocked` for a block RAM. The address has any width. Out of range it reads 0. */
  read(address: Operand): Bits<W>;
  /** Goes inside `clocked`. `mask` has one bit for each equal lane of the data: a byte, say, or a bit. */
  write(address: Operand, data: Operand<W>, options?: { readonly mask?: Operand }): void;
}

/** Declares a memory. */
export function memory<W extends number>(name: string, { width, depth, init }: MemoryOptions<W>): Memory<W> {
  const builder = currentBuilder("memory()");
  const path = `${builder.path}.${name}`;
  checkWidth(width, path);
  if (!Number.isInteger(depth) || depth < 1)
    throw new DesignError(`the depth of ${path} must be a whole number from 1 up, but is ${depth}.`);
  if (depth * Math.ceil(width / 8) > maxBytes)
    throw new DesignError(`${path} is larger than the limit of ${maxBytes / 2 ** 20} MiB.`);
  const node: MemoryNode = {
    name: builder.signalNames.take(name),
    width,
    depth,
    init: contents(),
    at: new SourceLocation(),
  };
  if (width > 0) builder.memories.push(node);

  function contents(): bigint[] | undefined {
    if (init === undefined) return undefined;
    if (typeof init !== "object")
      return fit(init, width, () => path) === 0n ? [] : new Array<bigint>(depth).fill(BigInt(init));
    if (init.length > depth) throw new DesignError(`${path} has ${depth} entries, but its init has ${init.length}.`);
    return Array.from(init, (value, index) => fit(value, width, () => `${path}[${index}]`));
  }

  function addressNode(address: Operand): Expr {
    if (address instanceof Bits) return address.width === 0 ? constant(1, 0n) : address.node;
    const value = fit(address, 64, () => `an address of ${path}`);
    return constant(Math.max(bitsFor(value), bitsFor(depth - 1), 1), value);
  }

  return {
    width,
    depth,
    read: (address) => new Bits(read(node, addressNode(address))),
    write(address, data, { mask } = {}) {
      const writer = currentBuilder("write()");
      if (writer.process !== "clocked") throw new DesignError(`a write to ${path} belongs inside clocked().`);
      const lanes = mask instanceof Bits ? mask.width : width;
      if (width > 0 && (lanes === 0 || width % lanes !== 0)) {
        throw new DesignError(
          `a mask of ${bitCount(lanes)} does not divide the ${bitCount(width)} of ${path} into equal lanes.`,
        );
      }
      const at = new SourceLocation();
      const operands = {
        address: addressNode(address),
        data: valueFor(() => `an entry of ${path}`, width, data),
        mask: mask === undefined ? undefined : valueFor(() => `the mask of ${path}`, lanes, mask),
      };
      if (width > 0) writer.emit({ kind: "write", memory: node, ...operands, at }, at);
    },
  };
}

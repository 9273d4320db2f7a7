import { misfit } from "../dsl/literals.ts";
import { SimulationError } from "../netlist/errors.ts";
import type { MemoryNode } from "../netlist/expression.ts";
import type { Logic } from "./engine.ts";
import type { Kernel } from "./kernel.ts";
import { formatBits } from "./probe.ts";

/** A back door to a memory's contents, which takes no time. */
export interface MemoryProbe {
  readonly width: number;
  readonly depth: number;
  get(index: number): number;
  getBig(index: number): bigint;
  bits(index: number): string;
  set(index: number, value: number | bigint): void;
  /** Sets consecutive entries, from `start` on. */
  load(values: ArrayLike<number | bigint>, start?: number): void;
}

export function memoryProbe(kernel: Kernel, memory: MemoryNode): MemoryProbe {
  const { name, width, depth } = memory;
  const access = kernel.engine.memory(memory);
  const limit = 2 ** Math.min(width, 53);

  function checkIndex(index: number): void {
    kernel.checkRunning(name);
    if (!Number.isInteger(index) || index < 0 || index >= depth)
      throw new SimulationError(`${name} has ${depth} entries, and none at ${index}.`);
  }

  function read(index: number): Logic {
    checkIndex(index);
    return access.read(index);
  }

  function getBig(index: number): bigint {
    const value = read(index);
    if (value.unknown === 0n) return value.bits;
    throw new SimulationError(`${name}[${index}] is ${formatBits(width, value)}, not a number.`);
  }

  function load(values: ArrayLike<number | bigint>, start = 0): void {
    if (values.length === 0) return;
    checkIndex(start);
    checkIndex(start + values.length - 1);
    const copy = Array.from(values, (value, offset) => {
      const isPlain = typeof value === "number" && value >= 0 && value < limit && Number.isInteger(value);
      const problem = isPlain ? undefined : misfit(value, width, `${name}[${start + offset}]`);
      if (problem !== undefined) throw new SimulationError(problem);
      return value;
    });
    kernel.write(() => {
      copy.forEach((value, offset) => access.write(start + offset, value));
      kernel.reportLoad(memory, start, copy);
      return true;
    }, 0);
  }

  return {
    width,
    depth,
    get(index) {
      if (width > 53) throw new SimulationError(`${name} has ${width} bits, and a number holds 53. Use getBig().`);
      return Number(getBig(index));
    },
    getBig,
    bits: (index) => formatBits(width, read(index)),
    set: (index, value) => load([value], index),
    load,
  };
}

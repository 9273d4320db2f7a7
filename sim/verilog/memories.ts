import { bitsFor } from "../netlist/bigint.ts";
import type { MemoryNode } from "../netlist/expression.ts";
import { block, dimension, from, intended, line, literal, partSelect, type Line } from "./code.ts";
import type { Symbols } from "./symbols.ts";

/** The time that Yosys takes for an `initial` block grows with the square of its assignments. */
const entriesPerBlock = 128;
const mostFillBlocks = 512;

export function memoryDeclaration(memory: MemoryNode, symbols: Symbols, clocks: number): Line[] {
  const { width, depth, at } = memory;
  const lines = [from(at, line`reg ${dimension(width)}${symbols.nameOf(memory)} [0:${depth - 1}];`)];
  return clocks > 1 ? intended(["MULTIDRIVEN"], lines) : lines;
}

/** The listed entries, then loops for the run of equal ones at the end. */
export function memoryContents(memory: MemoryNode, symbols: Symbols): Line[] {
  const { init, width, depth } = memory;
  if (init === undefined) return [];
  const name = symbols.nameOf(memory);
  const filler = init.at(depth - 1) ?? 0n;
  let listed = init.findLastIndex((value) => value !== filler) + 1;
  if (depth - listed < 4) listed = depth;

  const blocks: Line[][] = [];
  for (let start = 0; start < listed; start += entriesPerBlock) {
    const entries = Array.from(
      { length: Math.min(entriesPerBlock, listed - start) },
      (_, offset) => line`${name}[${start + offset}] = ${literal(width, init.at(start + offset) ?? 0n)};`,
    );
    blocks.push(block(line`initial`, entries));
  }
  const step = Math.max(entriesPerBlock, Math.ceil(depth / mostFillBlocks));
  const index = listed < depth ? symbols.fresh("i") : "";
  const store = `${name}[${index}${partSelect(0, Math.max(bitsFor(depth - 1), 1))}] = ${literal(width, filler)};`;
  for (let start = listed; start < depth; start += step) {
    const loop = `for (${index} = ${start}; ${index} < ${Math.min(start + step, depth)}; ${index} = ${index} + 1)`;
    blocks.push([line`initial begin : ${symbols.fresh(`${name}_fill`)} integer ${index}; ${loop} ${store} end`]);
  }
  return blocks.flat();
}

import { ones } from "../../netlist/bigint.ts";
import { call, constant, list, method, object, options, type Code } from "../code/code.ts";
import { refusal } from "../messages.ts";
import { numberOf, type Cell, type Memory, type MemoryWrite } from "../tools/rtlil.ts";
import { plainName, type Context } from "./context.ts";
import type { Renderer } from "./render.ts";
import type { Item } from "./statements.ts";
import { numberIn, partsOf, type Value } from "./values.ts";
import { port, type Wires } from "./wires.ts";

/** Yosys puts what `$readmemh` loads first, and gives it no line. It belongs where the z marks its place, if one does. */
function inOrder(cells: readonly Cell[], wires: Wires, context: Context): Cell[] {
  const sorted = cells.toSorted((a, b) => numberOf(a, "PRIORITY") - numberOf(b, "PRIORITY"));
  const loads = sorted.filter((cell) => context.lineOf(cell) === undefined);
  const assignments = sorted.filter((cell) => context.lineOf(cell) !== undefined);
  const mark = assignments.findIndex((cell) => partsOf(wires.valueOf(port(cell, "DATA")))[0].kind === "float");
  return mark < 0 || wires.isVhdl ? sorted : [...assignments.slice(0, mark), ...loads, ...assignments.slice(mark + 1)];
}

function contents(memory: Memory, cells: readonly Cell[], wires: Wires, context: Context): Code | undefined {
  if (cells.length === 0) return undefined;
  const words = new Map<number, bigint>();
  const { width, size, offset } = memory;
  for (const cell of inOrder(cells, wires, context)) {
    const [address, data, mask] = ["ADDR", "DATA", "EN"].map((name) => numberIn(wires.valueOf(port(cell, name))));
    if (mask === 0n) continue;
    if (address === undefined || data === undefined || mask === undefined)
      throw refusal(
        context.lineOf(cell) ?? context.lineOf(memory),
        `the initial contents of ${plainName(memory.name)} are not constant.`,
      );
    const count = numberOf(cell, "WORDS");
    const first = Number(offset < 0 ? BigInt.asIntN(numberOf(cell, "ABITS"), address) : address) - offset;
    const bits = data.toString(2).padStart(count * width, "0");
    for (let word = Math.max(-first, 0); word < count && first + word < size; word++) {
      const value = BigInt(`0b${bits.slice((count - word - 1) * width, (count - word) * width)}`);
      words.set(first + word, ((words.get(first + word) ?? 0n) & ~mask) | (value & mask));
    }
  }
  const length = [...words].reduce((most, [index, value]) => (value === 0n ? most : Math.max(most, index + 1)), 0);
  const all = Array.from({ length }, (_, index) => words.get(index) ?? 0n);
  return length === 0 || (length === size && all.every((value) => value === all[0]))
    ? constant(all.at(0) ?? 0n)
    : list(all.map(constant));
}

/** `cells` are those that give it its first contents. */
export const memoryDeclaration = (memory: Memory, cells: readonly Cell[], wires: Wires, context: Context): Code =>
  call(
    "memory",
    [
      constant(plainName(memory.name)),
      object({
        width: constant(memory.width),
        depth: constant(memory.size),
        init: contents(memory, cells, wires, context),
      }),
    ],
    context.lineOf(memory),
  );

/** Yosys has an enable for each bit. This has one for each of the widest lanes that will do. */
function lanesOf({ values }: Wires, mask: Value): Value {
  const bits = Array.from({ length: mask.width }, (_, bit) => values.slice(mask, bit, 1));
  let lane = mask.width;
  while (mask.width % lane !== 0 || bits.some((bit, index) => bit !== bits[index - (index % lane)])) lane--;
  return values.cat(bits.filter((_, index) => index % lane === 0));
}

/** A write port, as an assignment to its enable that leaves it 0 by default. */
export function writeItem(memory: Memory, write: MemoryWrite, wires: Wires, render: Renderer, context: Context): Item {
  const { values } = wires;
  const operands = [wires.addressIn(memory, write.address), wires.valueOf(write.data)];
  const statement = (enable: Value): Code => {
    const mask =
      enable === values.constant(memory.width, ones(memory.width)) ? undefined : render.bits(lanesOf(wires, enable));
    return method(
      render.codeOf(memory),
      "write",
      [...operands.map((operand) => render.operand(operand)), ...options({ mask })],
      context.lineOf(write),
    );
  };
  return { target: { write: statement }, value: wires.valueOf(write.enable), base: values.constant(memory.width, 0n) };
}

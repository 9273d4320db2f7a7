import { checkModule } from "../checks/check-module.ts";
import type { Expr, SignalNode } from "../netlist/expression.ts";
import type { SourceLocation } from "../netlist/location.ts";
import type { Assignment, Instance, ModuleNetlist } from "../netlist/module.ts";
import { postOrder } from "../netlist/walk.ts";
import { BlockWriter } from "./always.ts";
import { blocksOf, writersOf } from "./blocks.ts";
import { blank, indented, layOut, line, separated, type Line } from "./code.ts";
import { Edges, type EdgeUse } from "./edges.ts";
import { ExpressionWriter } from "./expressions.ts";
import { instanceLines } from "./instances.ts";
import { legalizer } from "./legalize.ts";
import { memoryContents, memoryDeclaration } from "./memories.ts";
import { netLines } from "./nets.ts";
import { instancePorts, Symbols } from "./symbols.ts";
import { untangle, type Feeds } from "./untangle.ts";
import { Variables, type Variable } from "./variables.ts";

/** One module as Verilog, with what its parents and a testbench must know of it. */
export interface WrittenModule {
  /** From the bracket after its name to `endmodule`. */
  readonly text: string;
  /** The text without its comments. */
  readonly content: string;
  readonly symbols: Symbols;
  readonly variables: readonly Variable[];
  readonly edgeInputs: ReadonlyMap<SignalNode, EdgeUse>;
  /** For each port, whether it comes straight from a register. */
  readonly isRegister: readonly boolean[];
  readonly feeds: Feeds;
  readonly hasWordLoop: boolean;
}

export interface NamedModule extends WrittenModule {
  readonly name: string;
}

const expressionsIn = (lines: readonly Line[]): Expr[] =>
  lines.flatMap(({ parts }) => parts.filter((part) => typeof part !== "string"));

/** Puts a blank line between sections, except between single lines of logic. */
const paragraphs = (sections: readonly (readonly Line[])[]): Line[] =>
  sections
    .filter((section) => section.length > 0)
    .flatMap((section, index, all) =>
      index > 0 && section.length + all[index - 1].length > 2 ? [blank, ...section] : section,
    );

export function writeModule(
  module: ModuleNetlist,
  childOf: (instance: Instance) => NamedModule,
  place: (at: SourceLocation) => string,
): WrittenModule {
  const lowered = checkModule(module, module.name);
  const symbols = new Symbols(module);
  const { blocks, feeds, hasWordLoop, loopInputs } = untangle(
    module,
    lowered,
    symbols,
    (each) => childOf(each).feeds,
    blocksOf(module, lowered),
  );
  const variables = new Variables(symbols, blocks);
  const registerOutputs = module.instances.flatMap((instance) =>
    instance.connections.filter((_, port) => childOf(instance).isRegister[port]),
  );
  const edges = new Edges(symbols, variables, blocks, registerOutputs);
  const writer = new BlockWriter(symbols, variables, edges);
  const written = blocks.map((block) => ({ block, lines: writer.lines(block) }));
  const nets = netLines(module, symbols, variables);
  const checks = writer.checks(lowered, place);

  // An instance's input that nothing else reads needs no wire: its value goes into the port list.
  const read = new Set(
    postOrder(expressionsIn([...written.flatMap(({ lines }) => lines), ...nets, ...checks, ...edges.lines])),
  );
  const inlined = new Map<Expr, Assignment>();
  for (const block of blocks) {
    if (block.kind !== "assign") continue;
    const { signal, width } = block.target;
    if (signal.role === "instanceInput" && width === signal.width && !read.has(signal) && !loopInputs.has(signal))
      inlined.set(signal, block);
  }
  const valueOf = (connection: Expr): Expr => inlined.get(connection)?.value ?? connection;
  const instances = module.instances.map((instance) =>
    instanceLines(instance, childOf(instance), { symbols, variables, edges, loopInputs, valueOf }),
  );

  const ports = module.ports
    .filter(({ signal }) => signal.width > 0)
    .map(({ signal }) => line`${signal.role} ${variables.declaration(signal)}`);
  const writers = writersOf(blocks);
  const declarations = [
    ...[...module.signals, ...instancePorts(module)]
      .filter((signal) => signal.width > 0 && !inlined.has(signal))
      .map((signal) => line`${variables.declaration(signal)};`),
    ...variables.pieces.map((piece) => line`${variables.regDeclaration(piece)};`),
    ...edges.declarations,
    ...module.memories.flatMap((memory) => memoryDeclaration(memory, symbols, writers.get(memory)?.size ?? 0)),
  ];
  const logic = paragraphs([
    edges.lines,
    ...written.map(({ block, lines }) => (block.kind === "assign" && inlined.has(block.target.signal) ? [] : lines)),
    variables.pieces.map((piece) => line`assign ${variables.wire(piece)} = ${piece.name};`),
    nets,
    ...instances,
    checks,
    ...module.memories.map((memory) => memoryContents(memory, symbols)),
  ]);

  const legal = legalizer(blocks);
  const sensed = written.flatMap(({ block, lines }) => (block.kind === "comb" || block.kind === "latch" ? lines : []));
  const expressions = new ExpressionWriter(symbols, expressionsIn(logic).map(legal), expressionsIn(sensed).map(legal));
  const plain = (texts: readonly string[]): Line[] => texts.map((text) => line`${text}`);
  const lines = [
    line`(`,
    ...indented(separated(ports)),
    line`);`,
    ...indented(paragraphs([plain(symbols.parameters), declarations, plain(expressions.wires), logic])),
    line`endmodule`,
  ];
  const rows = lines.map(({ parts, depth }) =>
    layOut(parts.map((part) => (typeof part === "string" ? part : expressions.textOf(legal(part)))).join(""), depth),
  );
  const text = lines
    .map(({ at }, index) => (at === undefined ? rows[index] : `${rows[index]}  // at ${place(at)}`))
    .join("\n");
  return {
    text,
    content: rows.join("\n"),
    symbols,
    variables: variables.all,
    edgeInputs: edges.inputs,
    isRegister: module.ports.map(({ signal }) => signal.width === 1 && edges.isRegister(signal)),
    feeds,
    hasWordLoop,
  };
}

import type { Expr, SignalNode } from "../netlist/expression.ts";
import { rangesOf, type Instance } from "../netlist/module.ts";
import { dimension, directive, from, indented, line, separated, type Line } from "./code.ts";
import type { Edges } from "./edges.ts";
import type { NamedModule } from "./module.ts";
import type { Symbols } from "./symbols.ts";
import type { Variables } from "./variables.ts";

export interface Parent {
  readonly symbols: Symbols;
  readonly variables: Variables;
  readonly edges: Edges;
  readonly loopInputs: ReadonlySet<Expr>;
  /** The value that stands in the port list for a connection. */
  readonly valueOf: (connection: Expr) => Expr;
}

export function instanceLines(instance: Instance, child: NamedModule, parent: Parent): Line[] {
  const { symbols, variables, edges, loopInputs, valueOf } = parent;
  const before: Line[] = [];

  /** An X that goes round a loop of whole vectors, through an adder say, would never leave it. */
  function withoutX(input: SignalNode): Expr {
    const { width, at } = input;
    const name = symbols.fresh(`${symbols.nameOf(input)}_known`);
    const bits = Array.from(
      { length: width },
      (_, lo) => `${variables.wire({ signal: input, lo, width: 1 })} === 1'b1`,
    );
    edges.declarations.push(line`wire ${dimension(width)}${name};`);
    before.push(
      directive("ifdef SYNTHESIS"),
      line`assign ${name} = ${input};`,
      directive("else"),
      line`assign ${name} = {${bits.reverse().join(", ")}};`,
      directive("endif"),
    );
    return symbols.standIn(name, width, at);
  }

  const connections = instance.module.ports.flatMap(({ signal }, index) => {
    if (signal.width === 0) return [];
    const connection = instance.connections[index];
    const port = child.symbols.nameOf(signal);
    if (signal.role === "inout") {
      // Nets never pass through a wire of their own, which would carry one way only.
      const nets = rangesOf(connection).map((range) => variables.wire(range));
      return line`.${port}(${nets.length === 1 ? nets[0] : `{${nets.reverse().join(", ")}}`})`;
    }
    const value = connection.op === "signal" && loopInputs.has(connection) ? withoutX(connection) : valueOf(connection);
    const use = child.edgeInputs.get(signal);
    return line`.${port}(${use === undefined ? symbols.labelled(signal, value) : edges.steady(value, use, instance.at)})`;
  });
  const head = from(instance.at, line`${child.name} ${symbols.nameOf(instance)} (`);
  return [...before, head, ...indented(separated(connections)), line`);`];
}

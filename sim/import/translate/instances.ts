import type { Direction } from "../../dsl/ports.ts";
import { call, constant, member, method, name, type Code, type Statement } from "../code/code.ts";
import type { Identifiers } from "../code/identifiers.ts";
import { refusal } from "../messages.ts";
import { specWidth, wireChunks, type Cell, type Spec } from "../tools/rtlil.ts";
import { plainName, type Context } from "./context.ts";
import type { Nets } from "./nets.ts";
import { catCode, sliceCode, type Renderer } from "./render.ts";
import { port, type Wires } from "./wires.ts";

/** A translated module, as its instances see it. */
export interface Interface {
  readonly identifier: string;
  readonly ports: ReadonlyMap<string, { readonly direction: Direction; readonly width: number }>;
}

export interface Placed {
  readonly cell: Cell;
  readonly child: Interface;
}

/** Whether all of it can be part of a net. */
export const isJoinable = (spec: Spec): boolean =>
  spec.every(({ wire }) => wire !== undefined && wire.port?.direction !== "input");

interface Tools {
  readonly wires: Wires;
  readonly nets: Nets;
  readonly render: Renderer;
  readonly identifiers: Identifiers;
  readonly context: Context;
}

export function instanceStatements(
  { cell, child }: Placed,
  { wires, nets, render, identifiers, context }: Tools,
): Statement[] {
  const at = context.lineOf(cell);
  const instanceName = plainName(cell.name);
  const unknown = [...cell.connections.keys()].find((key) => !child.ports.has(key));
  if (unknown !== undefined)
    throw refusal(
      at,
      `${instanceName} has no port ${unknown.replace(/^\$/, "number ")}. It has ${[...child.ports.keys()].join(", ")}.`,
    );
  let identifier: string | undefined;
  const [before, after]: Statement[][] = [[], []];
  const entries: [string, Code][] = [];
  for (const [key, { direction, width }] of child.ports) {
    const spec = port(cell, key);
    const chunks = wireChunks(spec);
    if (direction === "input") {
      if (spec.length === 0)
        context.notes.push({ at, text: `the input ${key} of ${instanceName} is not connected, and reads 0.` });
      entries.push([key, render.operand(wires.valueOf(spec))]);
    } else if (spec.length === 0) continue;
    else if (direction === "inout" && isJoinable(spec) && specWidth(spec) === width) {
      entries.push([key, catCode(chunks.map((chunk) => render.target(chunk.wire, chunk.lo, chunk.width)).reverse())]);
    } else if (direction === "inout") {
      if (spec.some(({ wire }) => wire !== undefined && wire.port?.direction !== "input"))
        throw refusal(
          at,
          `the inout ${key} of ${instanceName} must be connected to nets of its width, or only to inputs and constants.`,
        );
      const net = identifiers.take(`${instanceName}_${key}`);
      before.push({ name: net, code: call("net", [constant(`${instanceName}_${key}`), constant(width)], at) });
      for (const { lo, value, enable } of nets.drives(wires.valueOf(spec)))
        before.push({
          code: method(
            sliceCode(name(net), lo, value.width),
            "drive",
            [render.operand(value), render.operand(enable)],
            at,
          ),
        });
      entries.push([key, name(net)]);
    } else {
      for (const chunk of chunks) {
        const target = render.target(chunk.wire, chunk.lo, chunk.width);
        const isNet = nets.isNet(chunk.wire);
        if (chunk.width === width && !isNet) entries.push([key, target]);
        else {
          const whole = member(name((identifier ??= identifiers.take(instanceName))), key);
          const value = chunk.width === width ? whole : sliceCode(whole, chunk.offset, chunk.width);
          after.push({
            code: isNet ? method(target, "drive", [value, constant(1)], at) : method(target, "assign", [value], at),
          });
        }
      }
    }
  }
  const code = call("instance", [constant(instanceName), name(child.identifier), { kind: "object", entries }], at);
  return [...before, { name: identifier, code }, ...after];
}

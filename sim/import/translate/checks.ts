import { block, call, constant, type Code } from "../code/code.ts";
import { unquote, numberOf, sliceSpec, type Cell } from "../tools/rtlil.ts";
import type { Context } from "./context.ts";
import type { Processes } from "./processes.ts";
import type { Renderer } from "./render.ts";
import { port, type Wires } from "./wires.ts";

/** An immediate `assert`, `assume` or `cover` of SystemVerilog. */
export function checkCode(cell: Cell, wires: Wires, processes: Processes, render: Renderer, context: Context): Code[] {
  const at = context.lineOf(cell);
  const flavor = unquote(cell.parameters.get("FLAVOR") ?? '""');
  const edges = Array.from({ length: numberOf(cell, "TRG_WIDTH") }, (_, bit) => ({
    signal: wires.valueOf(sliceSpec(port(cell, "TRG"), bit, 1)),
    rising: ((numberOf(cell, "TRG_POLARITY") >> bit) & 1) === 1,
  }));
  const clock = edges.find(({ signal }) => processes.clocks.has(signal));
  if (!/^(assert|assume|cover)$/.test(flavor) || (numberOf(cell, "TRG_ENABLE") !== 0 && clock === undefined)) {
    context.notes.push({ at, text: "this assertion is ignored." });
    return [];
  }
  const label = cell.name.startsWith("\\") ? cell.name.slice(1) : flavor;
  const [condition, enable] = ["A", "EN"].map((name) => render.bits(wires.valueOf(port(cell, name))));
  const check = call(flavor === "cover" ? "cover" : "assert", [condition, constant(label)], at);
  const body = [{ code: call("when", [enable, block([{ code: check }])], at) }];
  return clock === undefined ? [call("comb", [block(body)], at)] : processes.clockedBlock(clock, {}, body, at);
}

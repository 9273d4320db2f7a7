import { SimulationError } from "../../sim/index.ts";
import { loadProgram, processorCore, type DemoContext } from "../core.ts";
import { demoProgram } from "../harness/demo-program.ts";
import { firmwarePath, stormProcessor } from "./processor.ts";

async function demo(context: DemoContext): Promise<void> {
  const image = loadProgram(stormProcessor, firmwarePath("fibonacci.elf"));
  const { portWrites, cycles, instructions } = await demoProgram(stormProcessor, context, { image, cycles: 20_000 });
  const shown = portWrites.map(({ value }) => value);
  context.tell("A C program worked out the Fibonacci numbers, flushed them to RAM and showed them on the port:");
  for (let first = 0; first < shown.length; first += 10) context.tell(`  ${shown.slice(first, first + 10).join(" ")}`);
  const expected = [0, 1];
  while (expected.length < 30) expected.push(expected[expected.length - 1] + expected[expected.length - 2]);
  if (shown.join() !== expected.join()) throw new SimulationError(`The port should have shown ${expected.join(" ")}.`);
  context.tell(`All 30 are right, after ${instructions} instructions in ${cycles} cycles.`);
}

const inCore = (prefix: string, names: string): string[] =>
  names.split(" ").map((name) => `processor.core.${prefix}${name}`);

const show = {
  System: ["clk", "rst", "port_out"],
  Flow: [...inCore("", "run"), ...inCore("cpu.", "interlock hold redirect_valid status_flags status_mode")],
  IA: inCore("cpu.access.", "pc"),
  IF: inCore("cpu.if_", "valid pc"),
  ID: [...inCore("cpu.id_", "valid pc word"), ...inCore("cpu.decode.", "kind")],
  OF: inCore("cpu.of_", "valid pc"),
  MS: inCore("cpu.ms_", "valid pc shift"),
  EX: inCore("cpu.ex_", "valid pc alu a b"),
  MA: inCore("cpu.ma_", "valid pc action address"),
  WB: [...inCore("cpu.wb_", "valid pc"), ...inCore("cpu.fromWb_", "writes rd value")],
  Bus: [...inCore("bus.", "state client"), ...inCore("wb_", "cyc_o stb_o we_o adr_o ack_i data_i data_o")],
};

export const core = processorCore(stormProcessor, {
  summary: "STORM: ARMv4 in eight stages, with two caches and a pipelined Wishbone master",
  demo,
  waves: { show, radix: { port_out: "decimal" } },
});

import { defineModule, instance, signal, type Module } from "../../../sim/index.ts";
import { ngOptions, type ZpuNgOptions } from "../cpu/options.ts";
import { cpuPorts } from "../cpu/ports.ts";
import { decodeStage } from "./decode.ts";
import { executeStage, vectorPorts } from "./execute.ts";
import { fetchStage } from "./fetch.ts";
import { stackMemory } from "./stack.ts";
import { Flow } from "./stages.ts";

const ports = { ...cpuPorts, ...vectorPorts };

/** The ports of `zpuNg`. */
export type ZpuNgPorts = typeof ports;

/** The pipelined ZPU: fetch, decode and execute, with a stack memory of its own and vectored interrupts. */
export function zpuNg(options: ZpuNgOptions = {}): Module<ZpuNgPorts> {
  const config = ngOptions(options);
  return defineModule("zpu_ng", ports, ({ clk, rst, code, ...outside }) => {
    const flow = signal("flow", Flow);
    const { fetched } = instance("fetch", fetchStage, { clk, rst, flow, read: code.read, address: code.address });
    const { decoded, operand_slot } = instance("decode", decodeStage, {
      clk,
      rst,
      flow,
      fetched,
      word: code.read_data,
    });
    const { stack } = instance("execute", executeStage(config), { clk, rst, flow, decoded, operand_slot, ...outside });
    instance("stack", stackMemory(Math.log2(config.stackBytes / 4)), { clk, bus: stack });
  });
}

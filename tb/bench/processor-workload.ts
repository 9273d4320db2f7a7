import { fileURLToPath } from "node:url";
import { Bits } from "../../sim/dsl/bits.ts";
import { mapPorts, type PortTree } from "../../sim/dsl/ports.ts";
import { clocked, defineModule, input, instance, signal, when, type Module } from "../../sim/index.ts";
import { loadProgram } from "../core.ts";
import { loadCore } from "../cores.ts";
import { workloadPorts, type Workload } from "./workload.ts";

const processorPorts = { clk: input(1), ...workloadPorts };

type ProcessorModule = Module<typeof processorPorts>;

export interface ProcessorWorkload extends Workload {
  module(): ProcessorModule;
}

/** Zeros for the inputs of a tree of ports. */
const tiedLow = (ports: PortTree): unknown =>
  mapPorts(ports, ({ direction }) => (direction === "input" ? 0 : undefined));

/** A processor system that runs its benchmark, with its parallel output port as the checksum and other inputs low. */
export async function processorWorkload(core: string, program: string): Promise<ProcessorWorkload> {
  const { processor } = await loadCore(core);
  if (processor === undefined) throw new Error(`${core} runs no programs.`);
  const path = fileURLToPath(new URL(`../${core}/firmware/${program}`, import.meta.url));
  const module = (): ProcessorModule => {
    const system = processor.system({ image: loadProgram(processor, path) });
    return defineModule("bench_top", processorPorts, ({ clk, rst, checksum }) => {
      const { port_out } = instance("system", system, { ...Object(tiedLow(system.ports)), clk, rst });
      if (!(port_out instanceof Bits)) throw new Error(`${core} has no port_out.`);
      checksum.assign(port_out.zext(32));
    });
  };
  return { module, clocks: { clk: 20_000 } };
}

/** Copies of a processor that leave reset 997 cycles apart: in step, they would be easy on the host's branch predictor. */
export const outOfStep = (one: ProcessorModule, count: number): ProcessorModule =>
  defineModule("many", processorPorts, ({ clk, rst, checksum }) => {
    const time = signal("time", 20, { init: 0 });
    clocked({ clock: clk, reset: rst }, () => when(time.all().not(), () => time.assign(time.add(1))));
    const copies = Array.from({ length: count }, (_, index) =>
      instance(`cpu${index}`, one, { clk, rst: time.le(997 * index) }),
    );
    checksum.assign(copies.map((copy) => copy.checksum).reduce((sum, each) => sum.add(each)));
  });

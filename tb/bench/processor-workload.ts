import { defineModule, input, instance, output, type Bits, type Module } from "../../sim/index.ts";
import { mapPorts, type PortTree } from "../../sim/dsl/ports.ts";
import { loadProgram, type Processor } from "../core.ts";
import type { Workload } from "./workload.ts";

/** Zeros for the inputs of a tree of ports. */
const tiedLow = (ports: PortTree): unknown =>
  mapPorts(ports, ({ direction }) => (direction === "input" ? 0 : undefined));

/** A processor system that runs a program, with its parallel output port as the checksum and other inputs low. */
export function processorWorkload(processor: Processor, program: string): Workload {
  const module = (): Module => {
    const system = processor.system({ image: loadProgram(processor, program) });
    return defineModule(
      "bench_top",
      { clk: input(1), rst: input(1), checksum: output(32) },
      ({ clk, rst, checksum }) => {
        const ports: unknown = Reflect.apply(instance, undefined, [
          "system",
          system,
          { ...Object(tiedLow(system.ports)), clk, rst },
        ]);
        checksum.assign((ports as { port_out: Bits }).port_out.zext(32));
      },
    );
  };
  return { module, clocks: { clk: 20_000 } };
}

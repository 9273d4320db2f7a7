import { connect, defineModule, DesignError, input, instance, output, type Module } from "../../sim/index.ts";
import { checkRange } from "../lib/options.ts";
import { programBytes } from "./bus.ts";
import { checkWindows, type LpuCoprocessor } from "./coprocessor.ts";
import { cpu } from "./cpu/cpu.ts";
import { lpuDma } from "./dma.ts";
import { interconnect } from "./interconnect.ts";
import { lpuKlein } from "./klein/klein.ts";
import { dataMemory, hostPort, programMemory } from "./memories.ts";

/** What `lpu` is built with. */
export interface LpuOptions {
  /** The bytes of the program memory, from address 0: at most 2,048. */
  readonly program?: readonly number[];
  /** All the coprocessors. The default is `[lpuKlein, lpuDma]`. */
  readonly coprocessors?: readonly LpuCoprocessor[];
}

const ports = {
  clk: input(1),
  rst: input(1),
  host: hostPort,
  port_out: output(8),
  /** High in the clock after each write to the port. */
  port_written: output(1),
  busy: output(1),
  halted: output(1),
};
/** The ports of `lpu`. */
export type LpuPorts = typeof ports;

/** The LPU crypto processor: an 8-bit stack CPU with its memories, its coprocessors and an output port. */
export function lpu({ program = [], coprocessors = [lpuKlein, lpuDma], ...rest }: LpuOptions = {}): Module<LpuPorts> {
  for (const name of Object.keys(rest))
    throw new DesignError(`lpu has no option ${name}. Its options are program and coprocessors.`);
  checkRange("the length of the program of lpu", program.length, 0, programBytes);
  program.forEach((byte, address) => checkRange(`byte ${address} of the program of lpu`, byte, 0, 255));
  checkWindows(coprocessors);

  return defineModule("lpu", ports, (io) => {
    const { clk, rst, busy } = io;
    const core = instance("cpu", cpu, { clk, rst, busy, halted: io.halted });
    instance("rom", programMemory(program), { clk, ...core.code });
    const outputs = { busy, port: io.port_out, portWritten: io.port_written };
    const fabric = instance("bus", interconnect(coprocessors), { clk, rst, ...outputs });
    connect(core.bus, fabric.cpu);
    connect(fabric.ram, instance("ram", dataMemory, { clk, host: io.host }).bus);
    coprocessors.forEach(({ name, module }, index) => instance(name, module, { clk, rst, ...fabric.sockets[index] }));
  });
}

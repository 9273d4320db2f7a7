import { fileURLToPath } from "node:url";
import { programBytes } from "../../rtl/lpu/bus.ts";
import { lpu, type LpuPorts } from "../../rtl/lpu/index.ts";
import type { Processor } from "../core.ts";
import { disassembleLpu } from "../models/lpu/opcodes.ts";
import { assembleFile } from "../software/assembler/assemble.ts";
import { fitImage } from "../software/images/fit.ts";
import type { Image } from "../software/images/image.ts";
import { tapEvents } from "./events.ts";
import { lpuInstructionSet } from "./instruction-set.ts";

export const firmwarePath = (name: string): string => fileURLToPath(new URL(`firmware/${name}`, import.meta.url));

/** The bytes of an image, for the option `program` of `lpu`. */
export const lpuProgram = (image: Image | undefined): number[] =>
  fitImage(image, { ROM: { base: 0, size: programBytes } }, 1).ROM;

/** The `lpu` with KLEIN and the DMA engine at 100 kHz, for `runProgram` and `loadProgram`. */
export const lpuProcessor: Processor<LpuPorts> = {
  target: { name: "lpu", wordBytes: 1, byteOrder: "big" },
  frequency: "100kHz",
  system: ({ image }) => lpu({ program: lpuProgram(image) }),
  tap: (sim, dut) => ({
    clk: dut.clk,
    rst: dut.rst,
    port: dut.port_out,
    portWrite: sim.probe("bus.portWrite"),
    halted: dut.halted,
    retired: sim.probe("cpu.progress.retired"),
    events: tapEvents(sim),
  }),
  disassemble: disassembleLpu,
  assemble: (path) => assembleFile(path, lpuInstructionSet),
};

export { disassembleRv32 } from "../models/rv32/disassemble.ts";
export { Rv32Model, type Rv32Step } from "../models/rv32/model.ts";
export type { Rv32ModelOptions, Surroundings as Rv32Surroundings } from "../models/rv32/platform.ts";
export { rv32Bootloader, rv32Processor } from "./processor.ts";
export { rv32Lockstep } from "./lockstep.ts";

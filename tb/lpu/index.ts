export { kleinEncrypt } from "../models/lpu/klein.ts";
export { LpuModel } from "../models/lpu/model.ts";
export { disassembleLpu } from "../models/lpu/opcodes.ts";
export { lpuInstructionSet } from "./instruction-set.ts";
export { lpuProgram, lpuProcessor } from "./processor.ts";

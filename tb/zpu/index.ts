export type { ZpuModelOptions } from "../models/zpu/memory.ts";
export { ZpuModel, type ZpuRequest, type ZpuStep } from "../models/zpu/model.ts";
export { disassembleZpu } from "../models/zpu/opcodes.ts";
export { assembleZpu, assembleZpuFile, zpuEmulation } from "./assembler.ts";
export { parseDevdesc, readDevdesc, type DevdescOptions } from "./devdesc/read.ts";
export { zpuEquates, zpuGdbScript, zpuHeader, zpuReference } from "./documents.ts";
export { zpuLockstep, type ZpuLockstepOptions } from "./lockstep.ts";
export { zpuProcessor } from "./processor.ts";

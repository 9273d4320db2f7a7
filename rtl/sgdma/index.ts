export type { SgdmaBus, SgdmaFixed, SgdmaFixedEnd, SgdmaOptions, SgdmaWidth } from "./options.ts";
export { sgdmaDescriptorMap, sgdmaErrors, sgdmaRegisters } from "./registers.ts";
export { sgdma, type SgdmaPorts } from "./sgdma.ts";
export { sgdmaWithMemories, type SgdmaWithMemoriesPorts } from "./with-memories.ts";

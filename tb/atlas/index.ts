export { AtlasModel } from "../models/atlas/model.ts";
export type { AtlasModelOptions } from "../models/atlas/state.ts";
export { atlasInstructionSet } from "./assembler/instruction-set.ts";
export { atlasBootImage, type AtlasBootImageOptions } from "./boot-image.ts";
export { disassembleAtlas } from "./disassemble.ts";
export { atlasBootloader, atlasProcessor } from "./processor.ts";

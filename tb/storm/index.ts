export { disassembleArm } from "../models/arm/disassemble.ts";
export { armExceptions, ArmModel, type ArmException, type ArmModelOptions } from "../models/arm/model.ts";
export { tapStormEvents } from "./events.ts";
export { stormProcessor } from "./processor.ts";

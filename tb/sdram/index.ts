export { sdramModel, type SdramCommand, type SdramModel, type SdramModelOptions } from "../models/sdram/model.ts";
export type { SdramPins } from "../models/sdram/pins.ts";
export type { SdramRule } from "../models/sdram/rules.ts";
export { sdramApplication, type SdramRequest } from "./application.ts";
export { sdramPins } from "./pins.ts";
export { sdramStandIn, type SdramStandInOptions } from "./stand-in.ts";

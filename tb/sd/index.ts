export { sdCard, type SdCard, type SdCardPins } from "../models/sd/card.ts";
export type { SdCardOptions, SdFault } from "../models/sd/options.ts";
export type { SdCardState } from "../models/sd/state.ts";
export { sdDiskImage, type SdStorage } from "../models/sd/storage.ts";
export { sdDriver, type SdBlocks } from "./driver.ts";

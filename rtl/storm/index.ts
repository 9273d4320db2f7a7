export { stormCore, type StormPorts } from "./core.ts";
export type { StormCacheShape, StormOptions } from "./options.ts";
export { stormSystem, type StormSystemOptions, type StormSystemPorts } from "./system.ts";
export { stormWishbone, type StormWishbonePorts } from "./wishbone.ts";

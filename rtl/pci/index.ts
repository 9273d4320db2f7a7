export { pciBusArbiter } from "./arbiter.ts";
export { pciBridge } from "./bridge.ts";
export { pciCommands, type PciCommand } from "./commands.ts";
export { pciBridgeCore, type PciBridgeCoreOptions } from "./core.ts";
export type { PciBridgeOptions, PciFifoDepths, PciImageOptions } from "./options.ts";
export { pciBusPorts } from "./ports.ts";
export { pciRegisterMap } from "./register-map.ts";

export type { PciDesignPins } from "./agents.ts";
export { pciArbiter, type PciArbiterOptions } from "./arbiter.ts";
export { pciBus, type PciBus, type PciBusOptions } from "./bus.ts";
export type { PciEnding, PciLine, PciPins } from "./lines.ts";
export { pciMaster, type PciMaster, type PciMasterOptions, type PciRequest, type PciResult } from "./master.ts";
export { pciTarget, type PciSpace, type PciTarget, type PciTargetOptions, type PciTargetPlan } from "./target.ts";
export type { PciTransaction } from "./transaction-rules.ts";

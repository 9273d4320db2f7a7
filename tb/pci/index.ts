export * from "../models/pci/index.ts";
export { pciBridgeDevice } from "./device.ts";
export { pciConfiguration, pciEnumerate, type PciBar, type PciFoundDevice } from "./enumerate.ts";

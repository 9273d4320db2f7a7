export type { PlbBusOptions, PlbRequest, PlbResponse } from "../models/plb/arbiter.ts";
export { plbBus, type PlbBus, type PlbMaster } from "../models/plb/master.ts";
export { plbMonitor, type PlbMonitorOptions, type PlbRule, type PlbTransfer } from "../models/plb/monitor.ts";
export type { PlbPins } from "../models/plb/pins.ts";
export { plb2wbDriver, type Plb2wbDevice, type Plb2wbDriver, type Plb2wbWriteError } from "./driver.ts";

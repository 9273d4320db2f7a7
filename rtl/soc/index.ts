export { socRegions } from "./memory-map.ts";
export { soc, type SocOptions } from "./soc.ts";
export { socUartRegisters } from "./uart.ts";

export type { Plb2wbOptions } from "./options.ts";
export { plb2wb } from "./plb2wb.ts";
export type { Plb2wbPorts } from "./ports.ts";
export { plb2wbRegisters } from "./register-map.ts";

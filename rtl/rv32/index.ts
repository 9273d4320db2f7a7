export { peripherals as rv32Peripherals } from "./io/io.ts";
export { rv32, type Rv32Ports } from "./microcontroller.ts";
export type { Rv32Options } from "./options.ts";

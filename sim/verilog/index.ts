export { toVerilog } from "./design.ts";

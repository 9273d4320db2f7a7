export { importHdl, type ImportedPorts, type ImportOptions } from "./import-hdl.ts";

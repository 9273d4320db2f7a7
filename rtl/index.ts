export * from "./lib/fifos.ts";
export * from "./lib/buses.ts";
export * from "./rv32/index.ts";
export * from "./storm/index.ts";
export * from "./pci/index.ts";
export * from "./sdram/index.ts";
export * from "./sd/index.ts";
export * from "./sgdma/index.ts";
export * from "./plb2wb/index.ts";
export * from "./lzrw1/index.ts";
export * from "./atlas/index.ts";
export * from "./zpu/index.ts";
export {
  lpuCoprocessorPorts,
  type LpuCoprocessor,
  lpuDma,
  lpuKlein,
  lpu,
  type LpuOptions,
  type LpuPorts,
} from "./lpu/index.ts";

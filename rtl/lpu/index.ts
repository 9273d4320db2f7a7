export { lpuCoprocessorPorts, type LpuCoprocessor, type LpuCoprocessorPorts } from "./coprocessor.ts";
export { lpuDma } from "./dma.ts";
export { lpuKlein } from "./klein/klein.ts";
export { lpu, type LpuOptions, type LpuPorts } from "./lpu.ts";

export type { ZpuNgOptions, ZpuSmallOptions } from "./cpu/options.ts";
export { zpuNg, type ZpuNgPorts } from "./ng/core.ts";
export { zpuSmall, type ZpuSmallPorts } from "./small/core.ts";
export { agathe } from "./system/agathe.ts";
export {
  zpuSystem,
  type ZpuInstance,
  type ZpuSystem,
  type ZpuSystemEntry,
  type ZpuUnit,
} from "./system/description.ts";
export { zpuRegisters, type ZpuUnitKind } from "./system/kinds.ts";
export { zpu, type ZpuOptions, type ZpuPorts } from "./system/soc.ts";

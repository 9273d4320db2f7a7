export { sdramController } from "./controller.ts";
export { sdramCore } from "./core.ts";
export { mt48lc2m32b2, type SdramPart } from "./part.ts";
export type { SdramOptions } from "./ports.ts";
export { sdramSettings } from "./settings.ts";

export type { Radix, VcdOptions } from "./options.ts";
export { gtkwPathFor } from "./save-file.ts";

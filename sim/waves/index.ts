export type { VcdOptions } from "./options.ts";

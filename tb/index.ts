export * from "./coverage/index.ts";
export * from "./harness/index.ts";
export * from "./models/index.ts";
export * from "./property/index.ts";
export * from "./software/index.ts";
export * from "./peers/index.ts";
export * from "./rv32/index.ts";

export * from "./lib/fifos.ts";
export * from "./lib/buses.ts";
export * from "./rv32/index.ts";

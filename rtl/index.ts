export * from "./lib/fifos.ts";
export * from "./lib/buses.ts";

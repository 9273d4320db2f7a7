export { lzrw1Wishbone } from "./encoder.ts";
export { lzrw1 } from "./lzrw1.ts";
export { lzrw1Registers } from "./register-map.ts";

export { commands } from "./commands.ts";
export { clockPair, list, seed, stalls } from "./timing.ts";
export { bigBits, bits, inputs, shape } from "./values.ts";
export { wishbone } from "./wishbone.ts";

import { input, output } from "../../sim/index.ts";

/** A master's side of the data bus: one access a clock, with no waits. `readData` is valid in the clock after a read only. */
export const dataBus = {
  enable: output(1),
  write: output(1),
  address: output(8),
  writeData: output(8),
  readData: input(8),
};

/** Coprocessors have the addresses below the output port, and the RAM those from the message area up. */
export const addresses = { port: 0x50, message: 0x60, stack: 0xf0 };
export const programBytes = 2048;

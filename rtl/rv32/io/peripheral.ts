import { input, output } from "../../../sim/index.ts";

/** What every peripheral has. `readData` is combinational: the I/O block holds the register behind it. */
export const peripheralPorts = {
  clk: input(1),
  rst: input(1),
  bus: { address: input(8), read: input(1), write: input(1), writeData: input(32) },
  readData: output(32),
};

export const interruptPorts = {
  /** A level, until software clears its cause. */
  interrupt: output(1),
  /** Work is under way that will raise `interrupt` with no help from software. */
  armed: output(1),
};

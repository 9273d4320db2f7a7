import { input, output, struct } from "../../../sim/index.ts";

/** `read` is high for one clock. `read_data` comes in the next, and stays until the next read. */
export const codeBus = { read: output(1), address: output(16), read_data: input(32) };

/** The same with writes of whole words. Bits 1:0 of the address mean nothing. */
export const dataBus = { ...codeBus, write: output(1), write_data: output(32) };

/** After a strobe the core waits for a clock in which `busy` is low, and takes `read_data` in that clock. */
export const ioBus = { ...dataBus, busy: input(1) };

/** LOAD and STORE go to the I/O bus if this bit of the address is set. */
export const ioBit = 15;

/** The last clock of an instruction (`retired`) or of the entry to an interrupt, and the stack that it leaves. */
export const Trace = struct({ retired: 1, interrupted: 1, pc: 16, opcode: 8, sp: 16, top: 32 });

/** What both cores have. */
export const cpuPorts = {
  clk: input(1),
  rst: input(1),
  code: codeBus,
  data: dataBus,
  io: ioBus,
  /** A level. It is looked at once in each instruction, but not after an IM. */
  interrupt: input(1),
  /** High for one clock at a BREAKPOINT. */
  breakpoint: output(1),
  /** A handler is running, and `interrupt` alone cannot break into it. */
  serving: output(1, { init: 0 }),
  trace: output(Trace),
};

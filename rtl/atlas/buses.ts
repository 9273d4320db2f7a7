import { input, output } from "../../sim/index.ts";

/** The CPU's side of the instruction port. `word` comes a cycle after `enable`, and stays until the next. */
export const instructionBus = { enable: output(1), address: output(16), word: input(16) };

/** The CPU's side of the data port. `readData` comes a cycle after `enable`. */
export const dataBus = {
  enable: output(1),
  write: output(1),
  address: output(16),
  writeData: output(16),
  readData: input(16),
};

/** What the CPU shows both coprocessors. It means something only while one of them is selected. */
export const coprocessorRequest = {
  /** MRC or MCR, not CDP. */
  transfer: output(1),
  write: output(1),
  /** Bits 9:7, 6:4 and 2:0 of the instruction. */
  command: output(9),
  writeData: output(16),
};

/** The CPU's line to one coprocessor. `readData` is taken at the end of the cycle in which `enable` is high. */
export const coprocessorSelect = { enable: output(1), readData: input(16) };

/** What the MMU must know of the CPU. */
export const contextBus = {
  system: output(1),
  /** The mode in which the word that is being fetched will run. */
  fetchesSystem: output(1),
  /** A trap or an interrupt is taken in this cycle. */
  trap: output(1),
};

/** A memory's side of both ports, with pages. */
export const memoryPorts = {
  code: { enable: input(1), page: input(16), address: input(16), word: output(16) },
  data: {
    enable: input(1),
    write: input(1),
    page: input(16),
    address: input(16),
    writeData: input(16),
    readData: output(16),
  },
};

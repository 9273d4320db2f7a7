import { input, output } from "../../sim/index.ts";

/** The processor's side of the path to the ROMs. The answer comes a cycle after `enable`, and stays until the next. */
export const instructionBus = {
  enable: output(1),
  address: output(32),
  instruction: input(32),
  /** With `instruction`: no code can be fetched from that address. */
  unmapped: input(1),
};

/** The processor's side of the path to memories and I/O. Nothing ever waits: `readData` comes a cycle after `enable`. */
export const dataBus = {
  /** Makes the access. The other outputs are valid without it, so that a refusal can still hold it back. */
  enable: output(1),
  write: output(1),
  address: output(32),
  /** The bytes of the word that take part. */
  lanes: output(4),
  writeData: output(32),
  readData: input(32),
  /** In the same cycle: nothing lives at `address`. */
  unmapped: input(1),
  /** In the same cycle: this access must be a whole word. */
  wordsOnly: input(1),
};

/** A memory's port for instructions. `readData` comes a cycle after `read`, and stays until the next. */
export const readPort = { read: input(1), address: input(32), readData: output(32, { init: 0 }) };

/** The port for loads and stores of a memory, or of the I/O. */
export const dataPort = { ...readPort, write: input(1), lanes: input(4), writeData: input(32) };

import { input, output } from "../../../sim/index.ts";

/** The place of register `register` of module `module` in a register map. */
export const at = (module: number, register: number): number => 16 * module + 2 * register;

/** All the units' maps span the four modules, so each decodes the whole address and reads 0 elsewhere. */
export const space = { width: 16, size: 64 } as const;

/** What every unit of the system coprocessor has. */
export const unitPorts = {
  clk: input(1),
  rst: input(1),
  bus: { address: input(6), read: input(1), write: input(1), writeData: input(16) },
  readData: output(16),
};

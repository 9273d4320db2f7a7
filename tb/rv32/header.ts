import { rv32Peripherals } from "../../rtl/rv32/index.ts";
import { baseOf } from "../../rtl/rv32/memory-map.ts";
import { registerHeader } from "../models/registers/documents.ts";

/** The text of `firmware/registers.h`. After a change to a register map, `vitest -u` writes that file again. */
export const registersHeader = (): string =>
  Object.values(rv32Peripherals)
    .map(({ offset, map }) => registerHeader(map, { base: baseOf("io") + offset }))
    .join("\n");

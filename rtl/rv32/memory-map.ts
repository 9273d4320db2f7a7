import { enumeration } from "../../sim/index.ts";

/** The top four bits of an address. What lives in a region repeats to fill it. */
export const Region = enumeration("region", { rom: 0x0, boot: 0x1, ram: 0x2, io: 0xf });

export const baseOf = (region: (typeof Region.names)[number]): number => Region.code(region) * 2 ** 28;

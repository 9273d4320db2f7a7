import { lzrw1Registers } from "../../rtl/lzrw1/index.ts";
import { pciRegisterMap } from "../../rtl/pci/index.ts";
import { sdRegisters } from "../../rtl/sd/index.ts";
import { sgdmaDescriptorMap, sgdmaRegisters } from "../../rtl/sgdma/index.ts";
import { socRegions, socUartRegisters } from "../../rtl/soc/index.ts";
import { dmaOptions, pciRegistersBase } from "../../rtl/soc/memory-map.ts";
import { registerHeader } from "../models/index.ts";

/** The text of `firmware/registers.h`. After a change to a map, `vitest -u` writes that file again. */
export const registersHeader = (): string =>
  [
    registerHeader(socUartRegisters, { prefix: "uart", base: socRegions.uart.base }),
    registerHeader(sdRegisters, { prefix: "sd", base: socRegions.sd.base }),
    registerHeader(sgdmaRegisters(dmaOptions), { prefix: "dma", base: socRegions.dma.base }),
    registerHeader(sgdmaDescriptorMap, { prefix: "bd" }),
    registerHeader(lzrw1Registers, { prefix: "lz", base: socRegions.encoder.base }),
    registerHeader(pciRegisterMap(), { prefix: "pci", base: pciRegistersBase }),
    `#define SDRAM_BASE 0x${socRegions.sdram.base.toString(16)}u`,
    `#define PCI_WINDOW 0x${socRegions.pci.base.toString(16)}u`,
    `#define DMA_DESCRIPTORS ${dmaOptions.descriptors}\n`,
  ].join("\n");

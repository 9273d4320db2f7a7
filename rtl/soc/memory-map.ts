import type { SgdmaOptions } from "../sgdma/index.ts";

/** Where each slave of `soc` lies, in bytes. Every master sees the same map. */
export const socRegions = {
  ram: { base: 0, size: 0x4000 },
  sdram: { base: 0x1000_0000, size: 0x80_0000 },
  pci: { base: 0x8000_0000, size: 0x4000_0000 },
  uart: { base: 0xffff_0000, size: 0x10 },
  sd: { base: 0xffff_1000, size: 0x100 },
  dma: { base: 0xffff_2000, size: 0x800 },
  encoder: { base: 0xffff_3000, size: 0x20 },
} as const;

/** The bridge has one slave port, so its registers take the last 4 KiB of its region. */
export const pciRegistersBase = socRegions.pci.base + socRegions.pci.size - 0x1000;

/** With one bus, each burst rests in the packet buffer, so the DMA never holds one slave while it waits for another. */
export const dmaOptions = {
  widthB: 0,
  channels: 1,
  subChannels: 0,
  descriptors: 8,
  packetBuffer: 256,
  timeout: 0xffff,
} as const satisfies SgdmaOptions;

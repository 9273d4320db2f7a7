import { fileURLToPath } from "node:url";
import { soc, socRegions } from "../../rtl/soc/index.ts";
import { fitImage, loadImage } from "../software/index.ts";

export const firmwarePath = fileURLToPath(new URL("firmware/sender.elf", import.meta.url));

/** What `firmware/system.h` makes of the pins `straps` and `status`. */
export const straps = { quick: 1, repeat: 2 } as const;
export const statuses = { done: 1, failed: 2 } as const;

/** Where the firmware leaves its result in PCI memory. It writes `streamLength` last. */
export const mailbox = { streamLength: 0x8000_0000, fileLength: 0x8000_0004, stream: 0x8000_1000 } as const;
export const maxFileBytes = 3 * 2 ** 20;

/** The periods that the firmware expects, in picoseconds: 48, 100, 45 and 33 MHz. */
export const clocks = { clk: 20_834, sdram_clk: 10_000, sd_base_clk: 22_222, pci_clk: 30_304 } as const;

/** The system with a program in its boot RAM. */
export function socWith(path = firmwarePath) {
  const image = loadImage(path, { name: "soc", wordBytes: 4, byteOrder: "little", elfMachine: 40 });
  return soc({ program: fitImage(image, { RAM: socRegions.ram }, 4).RAM });
}

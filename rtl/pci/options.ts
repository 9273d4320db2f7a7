import { DesignError } from "../../sim/index.ts";
import { checkRange, hex, isPowerOfTwo } from "../lib/options.ts";

/** A window from PCI into Wishbone, as it is after a reset. */
export interface PciImageOptions {
  /** In bytes, a power of two from 4 KiB to 2 GiB. Without it the image is off until software sets its mask. */
  readonly size?: number;
  /** `"memory"` by default. Software can change it only in a host. */
  readonly space?: "memory" | "io";
}

/** The entries of each FIFO, named after the bus that writes or asks. */
export interface PciFifoDepths {
  readonly wbWrite: number;
  readonly wbRead: number;
  readonly pciWrite: number;
  readonly pciRead: number;
}

/** How a PCI bridge is built. */
export interface PciBridgeOptions {
  /** A host (the default) is configured from Wishbone and drives RST#; a guest is configured and reset from PCI. */
  readonly role?: "host" | "guest";
  /** A power of two from 8 to 4,096, for all four FIFOs or for some. The default is 32. */
  readonly fifoDepth?: number | Partial<PciFifoDepths>;
  /** PCI images 1 and up: one to five. The default is one of 1 MiB. */
  readonly pciImages?: readonly PciImageOptions[];
  /** Makes image 0 a sixth window into Wishbone. It needs a host without `readOnlyImage`. */
  readonly pciImage0?: PciImageOptions;
  /** The number of Wishbone images, from 1 (the default) to 5. */
  readonly wbImages?: number;
  /** Whether the bus that does not configure the bridge can read its registers; true by default. */
  readonly readOnlyImage?: boolean;
  /** Whether images can translate addresses; true by default. */
  readonly translation?: boolean;
  /** The address bits that PCI images decode, from 1 to 20 (the default). */
  readonly pciDecodedBits?: number;
  /** The same for Wishbone images. */
  readonly wbDecodedBits?: number;
  /** Where the 4 KiB of registers lie on Wishbone; 0xf3000000 by default. */
  readonly configurationBase?: number;
  /** `"checked"` (the default) wants bits 1:0 of a Wishbone address to be right. `"ignored"` takes them from `sel`. */
  readonly lowAddressBits?: "checked" | "ignored";
  /** The retries, or silences of 8 clocks, after which the Wishbone master gives a word up; 255 by default. */
  readonly wbRetryLimit?: number;
  readonly vendorId?: number;
  readonly deviceId?: number;
  readonly revisionId?: number;
  /** Sets the status bit for 66 MHz. */
  readonly pci66?: boolean;
}

/** The options, checked and complete. */
export interface Build extends Required<Omit<PciBridgeOptions, "fifoDepth" | "pciImage0" | "pciImages">> {
  readonly isHost: boolean;
  readonly depths: PciFifoDepths;
  /** Whether PCI reaches the registers, by configuration commands and through image 0. */
  readonly pciSeesRegisters: boolean;
  readonly wbSeesRegisters: boolean;
  /** The windows into Wishbone by image number, with gaps for those that are not built. */
  readonly pciImages: readonly (PciImageOptions | undefined)[];
}

const defaults = {
  role: "host",
  fifoDepth: 32,
  pciImages: [{ size: 2 ** 20 }],
  pciImage0: undefined,
  wbImages: 1,
  readOnlyImage: true,
  translation: true,
  pciDecodedBits: 20,
  wbDecodedBits: 20,
  configurationBase: 0xf300_0000,
  lowAddressBits: "checked",
  wbRetryLimit: 255,
  vendorId: 0x2321,
  deviceId: 1,
  revisionId: 1,
  pci66: false,
} as const;

export function checkChoice(what: string, value: unknown, choices: readonly unknown[]): void {
  if (choices.includes(value)) return;
  const listed = choices.map((choice) => JSON.stringify(choice)).join(" or ");
  throw new DesignError(`${what} of a PCI bridge must be ${listed}, but is ${JSON.stringify(value)}.`);
}

function checkPowerOfTwo(what: string, value: number, low: number, high: number): void {
  if (!isPowerOfTwo(value) || value < low || value > high)
    throw new DesignError(`${what} must be a power of two from ${low} to ${high}, but is ${value}.`);
}

/** `given` over `fallback`. A key that is undefined takes the fallback, and an unknown one is an error. */
function withDefaults<Fallback extends object, Given extends object>(what: string, fallback: Fallback, given: Given) {
  const stray = Object.keys(given).find((key) => !Object.hasOwn(fallback, key));
  if (stray !== undefined)
    throw new DesignError(`${what} has no "${stray}". It takes ${Object.keys(fallback).join(", ")}.`);
  const merged = { ...fallback, ...given };
  for (const [key, value] of Object.entries(fallback)) Reflect.set(merged, key, Reflect.get(merged, key) ?? value);
  return merged;
}

function checkDepths(fifoDepth: number | Partial<PciFifoDepths>): PciFifoDepths {
  const [all, some] = typeof fifoDepth === "number" ? [fifoDepth, {}] : [defaults.fifoDepth, fifoDepth];
  const depths = withDefaults("fifoDepth", { wbWrite: all, wbRead: all, pciWrite: all, pciRead: all }, some);
  for (const [name, depth] of Object.entries(depths)) checkPowerOfTwo(`the depth of the ${name} FIFO`, depth, 8, 4096);
  return depths;
}

export function checkOptions(options: PciBridgeOptions): Build {
  const { fifoDepth, pciImage0, pciImages, ...plain } = withDefaults("a PCI bridge", defaults, options);
  const { role, readOnlyImage, configurationBase, pciDecodedBits } = plain;
  checkChoice("the role", role, ["host", "guest"]);
  checkChoice("lowAddressBits", plain.lowAddressBits, ["checked", "ignored"]);
  for (const flag of ["readOnlyImage", "translation", "pci66"] as const) checkChoice(flag, plain[flag], [true, false]);
  checkRange("the number of pciImages", pciImages.length, 1, 5);
  checkRange("wbImages", plain.wbImages, 1, 5);
  checkRange("pciDecodedBits", pciDecodedBits, 1, 20);
  checkRange("wbDecodedBits", plain.wbDecodedBits, 1, 20);
  checkRange("wbRetryLimit", plain.wbRetryLimit, 1, 0xffff);
  checkRange("vendorId", plain.vendorId, 0, 0xfffe);
  checkRange("deviceId", plain.deviceId, 0, 0xffff);
  checkRange("revisionId", plain.revisionId, 0, 0xff);
  if (checkRange("configurationBase", configurationBase, 0, 0xffff_f000) % 4096 !== 0)
    throw new DesignError(`configurationBase must be a multiple of 0x1000, but is ${hex(configurationBase)}.`);

  const isHost = role === "host";
  const pciSeesRegisters = !isHost || readOnlyImage;
  if (pciImage0 !== undefined && pciSeesRegisters)
    throw new DesignError("pciImage0 needs a host with readOnlyImage: false. Otherwise image 0 holds the registers.");
  const images = [pciImage0, ...pciImages];
  const smallest = 2 ** (32 - pciDecodedBits);
  images.forEach((image, number) => {
    const { size, space } = withDefaults(`PCI image ${number}`, { size: smallest, space: "memory" }, image ?? {});
    checkPowerOfTwo(`with ${pciDecodedBits} decoded bits, the size of PCI image ${number}`, size, smallest, 2 ** 31);
    checkChoice(`the space of image ${number}`, space, ["memory", "io"]);
  });
  const wbSeesRegisters = isHost || readOnlyImage;
  return { ...plain, isHost, pciSeesRegisters, wbSeesRegisters, depths: checkDepths(fifoDepth), pciImages: images };
}

import { bitsFor, DesignError } from "../../sim/index.ts";
import { checkRange } from "../lib/options.ts";

/** The bits of a bus, or of the transfers on it. */
export type SgdmaWidth = 8 | 16 | 32 | 64 | 128;

/** Where data comes from or goes to: a Wishbone master, or the packet buffer. */
export type SgdmaBus = "a" | "b" | "pb";

/** One end of a transfer, as far as it is the same for every descriptor. */
export interface SgdmaFixedEnd {
  readonly bus?: SgdmaBus;
  readonly width?: SgdmaWidth;
  readonly address?: number;
}

/** Settings that are built in, which saves logic. The same fields of the descriptors are then ignored. */
export interface SgdmaFixed {
  readonly source?: SgdmaFixedEnd;
  readonly destination?: SgdmaFixedEnd;
  readonly lock?: boolean;
  readonly autoRetry?: boolean;
  readonly retryThreshold?: number;
}

/** The options of `sgdma`. */
export interface SgdmaOptions {
  /** 32 by default. */
  readonly widthA?: SgdmaWidth;
  /** 32 by default; 0 leaves out bus B. */
  readonly widthB?: SgdmaWidth | 0;
  /** Of all three Wishbone ports: 16 to 32, the default. */
  readonly addressWidth?: number;
  readonly bigEndian?: boolean;
  /** Adds `auxctrl` and `auxstat`. */
  readonly aux?: boolean;
  /** The slave answers only if this many top address bits equal `decodeMatch`: 0, the default, to 24. */
  readonly decodeBits?: number;
  readonly decodeMatch?: number;
  /** 1 to 16, the default. */
  readonly channels?: number;
  /** 0 to 8; 4 by default. */
  readonly subChannels?: number;
  /** `"simple"` by default. */
  readonly arbiter?: "simple" | "weighted";
  /** Checks and clears the descriptors' `bd_status`. */
  readonly bufferStatus?: boolean;
  /** 1 to 65,536; 256 by default. */
  readonly descriptors?: number;
  /** In bytes, up to 65,536; 4,096 by default. 0 leaves out the packet buffer. */
  readonly packetBuffer?: number;
  /** The clocks that a master waits for an answer. With 0, the default, it waits for ever. */
  readonly timeout?: number;
  readonly fixed?: SgdmaFixed;
}

const defaults: Required<SgdmaOptions> = {
  widthA: 32,
  widthB: 32,
  addressWidth: 32,
  bigEndian: false,
  aux: false,
  decodeBits: 0,
  decodeMatch: 0,
  channels: 16,
  subChannels: 4,
  arbiter: "simple",
  bufferStatus: false,
  descriptors: 256,
  packetBuffer: 4096,
  timeout: 0,
  fixed: {},
};

/** The checked options, and the sizes that follow from them. */
export interface Config extends Required<SgdmaOptions> {
  /** The bytes of the wider bus, and so of a word in the FIFO and the packet buffer. */
  readonly lanes: number;
  readonly channelBits: number;
  readonly subChannelBits: number;
  /** The address bits that the slave decodes. */
  readonly windowBits: number;
  readonly descriptorAddressBits: number;
  readonly packetAddressBits: number;
}

/** Where the descriptors start in the slave's window. */
export const descriptorOffset = 0x400;

/** The code of a width in a descriptor. */
export const sizeCode = (width: number): number => Math.log2(width / 8);

const widths = [8, 16, 32, 64, 128];
const bitsToNumber = (count: number): number => (count > 1 ? bitsFor(count - 1) : 0);

function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (!choices.includes(value))
    throw new DesignError(`${name} of sgdma must be one of ${choices.join(", ")}, but is ${JSON.stringify(value)}.`);
}

function checkKeys(owner: string, given: object, known: readonly string[]): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new DesignError(`${owner} has no option "${unknown}". It has ${known.join(", ")}.`);
}

export function configure(options: SgdmaOptions): Config {
  checkKeys("sgdma", options, Object.keys(defaults));
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const all: Required<SgdmaOptions> = { ...defaults, ...Object.fromEntries(given) };
  const { widthA, widthB, addressWidth, decodeBits, descriptors, packetBuffer } = all;
  checkChoice("widthA", widthA, widths);
  checkChoice("widthB", widthB, [0, ...widths]);
  checkChoice("arbiter", all.arbiter, ["simple", "weighted"]);
  for (const flag of ["bigEndian", "aux", "bufferStatus"] as const) checkChoice(flag, all[flag], [false, true]);
  checkRange("addressWidth of sgdma", addressWidth, 16, 32);
  checkRange("decodeBits of sgdma", decodeBits, 0, 24);
  checkRange("decodeMatch of sgdma", all.decodeMatch, 0, 2 ** decodeBits - 1);
  checkRange("channels of sgdma", all.channels, 1, 16);
  checkRange("subChannels of sgdma", all.subChannels, 0, 8);
  checkRange("descriptors of sgdma", descriptors, 1, 65_536);
  checkRange("packetBuffer of sgdma", packetBuffer, 0, 65_536);
  checkRange("timeout of sgdma", all.timeout, 0, 2 ** 32 - 1);

  const lanes = Math.max(widthA, widthB) / 8;
  const windowBits = bitsFor(descriptorOffset + 16 * descriptors - 1);
  if (packetBuffer % lanes !== 0)
    throw new DesignError(`packetBuffer of sgdma must be a multiple of ${lanes} bytes, but is ${packetBuffer}.`);
  if (widthB === 0 && packetBuffer === 0)
    throw new DesignError("sgdma with one bus needs a packetBuffer, since every transfer passes through it.");
  if (windowBits + decodeBits > addressWidth)
    throw new DesignError(
      `sgdma needs ${windowBits} address bits for ${descriptors} descriptors and ${decodeBits} for decodeBits, but addressWidth is ${addressWidth}.`,
    );
  checkFixed(all);
  return {
    ...all,
    lanes,
    windowBits,
    channelBits: Math.max(1, bitsToNumber(all.channels)),
    subChannelBits: bitsToNumber(all.subChannels),
    descriptorAddressBits: bitsToNumber(4 * descriptors),
    packetAddressBits: bitsToNumber(packetBuffer),
  };
}

function checkFixed({ fixed, widthA, widthB, packetBuffer, addressWidth }: Required<SgdmaOptions>): void {
  checkKeys("fixed of sgdma", fixed, ["source", "destination", "lock", "autoRetry", "retryThreshold"]);
  checkRange("fixed.retryThreshold of sgdma", fixed.retryThreshold ?? 0, 0, 15);
  for (const flag of ["lock", "autoRetry"] as const) checkChoice(`fixed.${flag}`, fixed[flag] ?? false, [false, true]);
  const buses = ["a", ...(widthB > 0 ? ["b"] : []), ...(packetBuffer > 0 ? ["pb"] : [])];
  for (const name of ["source", "destination"] as const) {
    const end = fixed[name] ?? {};
    checkKeys(`fixed.${name} of sgdma`, end, ["bus", "width", "address"]);
    checkChoice(`fixed.${name}.bus`, end.bus ?? "a", buses);
    const widest = Math.max(end.bus === "b" ? 0 : widthA, end.bus === "a" ? 0 : widthB);
    checkChoice(`fixed.${name}.width`, end.width ?? 8, widths.slice(0, sizeCode(widest) + 1));
    checkRange(`fixed.${name}.address of sgdma`, end.address ?? 0, 0, 2 ** addressWidth - 1);
  }
}

import { DesignError } from "../../../sim/index.ts";
import { isPowerOfTwo } from "../../lib/options.ts";

/** Returns the size of a memory, if it is a power of two in the range. */
export function checkBytes(name: string, bytes: number, least: number, most: number): number {
  if (isPowerOfTwo(bytes) && bytes >= least && bytes <= most) return bytes;
  throw new DesignError(`${name} must be a power of two from ${least} to ${most}, but is ${bytes}.`);
}

/** The options of the small core. */
export interface ZpuSmallOptions {
  /** The RAM for code, data and stack: from 2 KiB to 32 KiB, the default. */
  readonly ramBytes?: number;
  /** Lets a new rise of `interrupt` break into a running handler, as the original does. */
  readonly nestedInterrupts?: boolean;
}

/** The options of the pipelined core. */
export interface ZpuNgOptions {
  /** The RAM for code and data: from 2 KiB to 16 KiB, the default. The stack memory follows it. */
  readonly ramBytes?: number;
  /** From 256 up to `ramBytes`; 512 by default. */
  readonly stackBytes?: number;
}

export const smallOptions = ({
  ramBytes = 0x8000,
  nestedInterrupts = false,
}: ZpuSmallOptions): Required<ZpuSmallOptions> => ({
  ramBytes: checkBytes("the ramBytes of the small core", ramBytes, 0x800, 0x8000),
  nestedInterrupts,
});

export const ngOptions = ({ ramBytes = 0x4000, stackBytes = 0x200 }: ZpuNgOptions): Required<ZpuNgOptions> => ({
  ramBytes: checkBytes("the ramBytes of ZPUng", ramBytes, 0x800, 0x4000),
  stackBytes: checkBytes("the stackBytes of ZPUng", stackBytes, 0x100, ramBytes),
});

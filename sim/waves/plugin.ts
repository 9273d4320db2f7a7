import type { Plugin } from "../kernel/plugin.ts";

export interface WaveOptions {
  /** The path of a VCD file to write. */
  readonly vcd?: string;
}

export const wavePlugins = (_options: WaveOptions): Plugin[] => [];

import type { Plugin } from "../kernel/plugin.ts";

export interface MetastabilityOptions {
  readonly metastability?: { readonly seed: number };
}

export const metastabilityPlugins = (_options: MetastabilityOptions): Plugin[] => [];

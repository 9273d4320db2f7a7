import type { Plugin } from "../kernel/plugin.ts";

export const coveragePlugins = (): Plugin[] => [];

import type { Plugin } from "../kernel/plugin.ts";

let active: readonly Plugin[] = [];

export const mutationPlugins = (): readonly Plugin[] => active;

/** Adds these to every simulation that starts from now on, since the tests under judgement know nothing of them. */
export function setMutationPlugins(plugins: readonly Plugin[]): void {
  active = plugins;
}

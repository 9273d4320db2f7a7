import { extname } from "node:path";
import { InputError } from "../sim/index.ts";
import type { Core } from "./core.ts";

export const coreNames: readonly string[] =
  "async-fifo rv32 storm atlas pci sdram sd sgdma plb2wb lzrw1 zpu lpu soc".split(" ");
const urlOf = (name: string): URL => new URL(`${name}/core${extname(import.meta.url)}`, import.meta.url);

/** Loads one core only, so that a command starts quickly. */
export async function loadCore(name: string): Promise<Core> {
  if (!coreNames.includes(name))
    throw new InputError(`There is no core "${name}". The cores are: ${coreNames.join(", ")}.`);
  const { core }: { core: Core } = await import(urlOf(name).href);
  return core;
}

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { importHdl, type Module } from "../../sim/index.ts";
import { loadCore } from "../cores.ts";
import { processorWorkload } from "./processor-workload.ts";
import type { Workload } from "./workload.ts";

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

async function program(name: string, file: string): Promise<Workload> {
  const { processor } = await loadCore(name);
  if (processor === undefined) throw new Error(`${name} runs no programs.`);
  return processorWorkload(processor, pathOf(`../${name}/${file}`));
}

function imported(top: string): Promise<Workload> {
  const verilogFile = pathOf(`hdl/${top}.v`);
  // An empty cache, as after an edit.
  const module = (): Promise<Module> => {
    const cacheDir = mkdtempSync(join(tmpdir(), "deltawire-bench-"));
    return importHdl({ files: [verilogFile], top, cacheDir }).finally(() => rmSync(cacheDir, { recursive: true }));
  };
  return Promise.resolve({ module, clocks: { clk: 10_000 }, verilogFile });
}

/** Each loads only what it needs, since start-up is measured too. */
export const workloads: Readonly<Record<string, () => Promise<Workload>>> = {
  rv32: () => program("rv32", "firmware/benchmark.elf"),
  storm: () => program("storm", "firmware/benchmark.elf"),
  atlas: () => program("atlas", "firmware/benchmark.asm"),
  pci: async () => (await import("../pci/workload.ts")).workload,
  sdram: async () => (await import("../sdram/workload.ts")).workload,
  lzrw1: async () => (await import("../lzrw1/workload.ts")).workload,
  control: () => imported("control"),
  wide: () => imported("wide"),
};

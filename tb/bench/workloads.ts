import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { importHdl } from "../../sim/index.ts";
import { processorWorkload } from "./processor-workload.ts";
import { workloadPorts, type Workload, type WorkloadModule } from "./workload.ts";

function imported(top: string): Promise<Workload> {
  const verilogFile = fileURLToPath(new URL(`hdl/${top}.v`, import.meta.url));
  // An empty cache, as after an edit.
  const module = (): Promise<WorkloadModule> => {
    const cacheDir = mkdtempSync(join(tmpdir(), "deltawire-bench-"));
    return importHdl({ files: [verilogFile], top, cacheDir, ports: workloadPorts }).finally(() =>
      rmSync(cacheDir, { recursive: true }),
    );
  };
  return Promise.resolve({ module, clocks: { clk: 10_000 }, verilogFile });
}

/** Each loads only what it needs, since start-up is measured too. */
export const workloads: Readonly<Record<string, () => Promise<Workload>>> = {
  rv32: () => processorWorkload("rv32", "benchmark.elf"),
  storm: () => processorWorkload("storm", "benchmark.elf"),
  atlas: () => processorWorkload("atlas", "benchmark.asm"),
  pci: async () => (await import("../pci/workload.ts")).workload,
  sdram: async () => (await import("../sdram/workload.ts")).workload,
  lzrw1: async () => (await import("../lzrw1/workload.ts")).workload,
  soc: async () => (await import("../soc/workload.ts")).workload,
  control: () => imported("control"),
  wide: () => imported("wide"),
};

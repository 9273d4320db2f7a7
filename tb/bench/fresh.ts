// Measurements of start-up and of memory, each of which needs a process of its own.
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { outputOf } from "./measure.ts";
import { outOfStep, processorWorkload } from "./processor-workload.ts";
import { resetCycles, runOnDeltawire } from "./workload.ts";
import { workloads } from "./workloads.ts";

const megabytes = (): number => process.resourceUsage().maxRSS / 1024;

const measurements = {
  async firstCycle(name: string): Promise<number[]> {
    const workload = await workloads[name]();
    return [(await runOnDeltawire(await workload.module(), workload, resetCycles)).seconds];
  },

  /** Seconds to compile, nanoseconds a cycle for each processor, and megabytes. */
  async processors(count: string): Promise<number[]> {
    const workload = await processorWorkload("rv32", "benchmark.elf");
    const many = outOfStep(workload.module(), Number(count));
    const start = performance.now();
    await runOnDeltawire(many, workload, resetCycles);
    const compile = (performance.now() - start) / 1000;
    const cycles = Math.ceil(20_000_000 / Number(count));
    // Long enough for the design to be specialised, and for V8 to optimise it.
    await runOnDeltawire(many, workload, Math.max(cycles, 1_500_000));
    return [
      compile,
      ((await runOnDeltawire(many, workload, cycles)).seconds * 1e9) / cycles / Number(count),
      megabytes(),
    ];
  },

  /** Peak megabytes after 10^6 cycles, and after 10^8. */
  async longRun(): Promise<number[]> {
    const workload = await workloads.rv32();
    const module = await workload.module();
    await runOnDeltawire(module, workload, 1e6);
    const early = megabytes();
    await runOnDeltawire(module, workload, 1e8);
    return [early, megabytes()];
  },

  /** Peak megabytes after a short VCD, and after one of over 1 GB. */
  async longTrace(): Promise<number[]> {
    const workload = await workloads.rv32();
    const module = await workload.module();
    const folder = mkdtempSync(join(tmpdir(), "deltawire-bench-"));
    const vcd = join(folder, "long.vcd");
    try {
      await runOnDeltawire(module, workload, 1e5, { vcd });
      const early = megabytes();
      await runOnDeltawire(module, workload, Math.ceil((1e5 * 1.1e9) / statSync(vcd).size), { vcd });
      return [early, megabytes(), statSync(vcd).size / 1e9];
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
};

const thisFile = fileURLToPath(import.meta.url);

export const inFreshProcess = (measurement: keyof typeof measurements, argument = ""): number[] =>
  JSON.parse(outputOf(process.execPath, [thisFile, measurement, argument]));

if (process.argv[1] === thisFile) {
  const [, measure] = Object.entries(measurements).filter(([name]) => name === process.argv[2])[0];
  console.log(JSON.stringify(await measure(process.argv[3])));
}

import { input, output, simulate, type Module, type SimulateOptions } from "../../sim/index.ts";
import { InputPort } from "../../sim/kernel/probe.ts";
import { cpuSeconds } from "./measure.ts";

/** The ports that a workload has besides its clocks. `rst` is active high. */
export const workloadPorts = { rst: input(1), checksum: output(32) };
export type WorkloadModule = Module<typeof workloadPorts>;

/** A design that drives itself. */
export interface Workload {
  module(): WorkloadModule | Promise<WorkloadModule>;
  /** The period of each clock port in picoseconds. Cycles are counted on the first. */
  readonly clocks: Readonly<Record<string, number>>;
  /** For imported designs, the original file, which the other simulators then run in place of our export. */
  readonly verilogFile?: string;
}

export interface Run {
  readonly checksum: number;
  readonly seconds: number;
}

/** `rst` falls once this many cycles have run. They count towards the total. */
export const resetCycles = 16;

export async function runOnDeltawire(
  module: WorkloadModule,
  { clocks }: Workload,
  cycles: number,
  options: SimulateOptions = {},
): Promise<Run> {
  const start = cpuSeconds();
  const checksum = await simulate(module, options, async (sim, dut) => {
    const [clk] = Object.entries(clocks).map(([name, period]) => {
      const port: unknown = Reflect.get(dut, name);
      if (port instanceof InputPort) return sim.clock(port, { period });
      throw new Error(`${module.name} has no clock ${name}.`);
    });
    dut.rst.set(1);
    await clk.tick(resetCycles);
    dut.rst.set(0);
    await clk.tick(cycles - resetCycles);
    return dut.checksum.get();
  });
  return { checksum, seconds: cpuSeconds() - start };
}

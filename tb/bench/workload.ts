import { simulate, type InputPort, type Module, type Probe, type SimulateOptions } from "../../sim/index.ts";
import { cpuSeconds } from "./measure.ts";

/** A design that drives itself. Its only ports are its clocks, `rst` (active high) and `checksum` (up to 32 bits). */
export interface Workload {
  module(): Module | Promise<Module>;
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
  module: Module,
  { clocks }: Workload,
  cycles: number,
  options: SimulateOptions = {},
): Promise<Run> {
  const start = cpuSeconds();
  const checksum = await simulate(module, options, async (sim, dut) => {
    const ports = dut as unknown as Record<string, InputPort<1>> & { checksum: Probe };
    const [clk] = Object.entries(clocks).map(([name, period]) => sim.clock(ports[name], { period }));
    ports.rst.set(1);
    await clk.tick(resetCycles);
    ports.rst.set(0);
    await clk.tick(cycles - resetCycles);
    return ports.checksum.get();
  });
  return { checksum, seconds: cpuSeconds() - start };
}

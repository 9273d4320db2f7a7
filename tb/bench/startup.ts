import { simulate, type Module } from "../../sim/index.ts";
import { cpuSeconds, median } from "./measure.ts";

/** CPU microseconds to start and end a simulation that does nothing: the median of five rounds, after one to warm up. */
export async function startupMicroseconds(module: Module, runs = 2000): Promise<number> {
  const costs: number[] = [];
  for (let round = 0; round <= 5; round++) {
    const start = cpuSeconds();
    for (let run = 0; run < runs; run++) await simulate(module, () => {});
    costs.push(((cpuSeconds() - start) * 1e6) / runs);
  }
  return median(costs.slice(1));
}

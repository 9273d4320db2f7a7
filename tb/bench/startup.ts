import { simulate, type Module, type SimulateOptions } from "../../sim/index.ts";

/** What it costs to start and end a simulation whose testbench does nothing. All figures are CPU time. */
export interface StartupCost {
  /** The first one, which elaborates and compiles the module unless that has happened before. */
  readonly firstMilliseconds: number;
  /** Each later one, from power-up. */
  readonly freshMicroseconds: number;
  /** Each later one, from a snapshot. */
  readonly restoredMicroseconds: number;
}

const rounds = 5;

async function microsecondsEach(count: number, action: () => Promise<unknown>): Promise<number> {
  const before = process.cpuUsage();
  for (let run = 0; run < count; run++) await action();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / count;
}

/** Takes the median of five rounds of `runs` simulations, after one round to warm up. */
export async function measureStartup(
  module: Module,
  { runs = 2000, engine }: { readonly runs?: number } & Pick<SimulateOptions, "engine"> = {},
): Promise<StartupCost> {
  const start = (options: SimulateOptions) => (): Promise<void> => simulate(module, options, () => {});
  const median = async (options: SimulateOptions): Promise<number> => {
    const costs: number[] = [];
    for (let round = 0; round <= rounds; round++) costs.push(await microsecondsEach(runs, start(options)));
    return costs.slice(1).toSorted((a, b) => a - b)[rounds >> 1];
  };
  const firstMilliseconds = (await microsecondsEach(1, start({ engine }))) / 1000;
  const from = await simulate(module, { engine }, (sim) => sim.snapshot());
  return {
    firstMilliseconds,
    freshMicroseconds: await median({ engine }),
    restoredMicroseconds: await median({ engine, from }),
  };
}

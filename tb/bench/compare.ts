import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { toVerilog } from "../../sim/index.ts";
import { buildWithIcarus } from "./icarus.ts";
import { inFreshProcess } from "./fresh.ts";
import { median, wallSeconds } from "./measure.ts";
import { buildWithVerilator } from "./verilator.ts";
import { resetCycles, runOnDeltawire, type Run } from "./workload.ts";
import { workloads } from "./workloads.ts";

/** Speeds are in cycles a second. */
export interface Comparison {
  readonly name: string;
  readonly plain: { readonly deltawire: number; readonly verilator: number; readonly icarus: number };
  readonly traced: { readonly deltawire: number; readonly verilator: number; readonly bytesRatio: number };
  readonly secondsToFirstCycle: { readonly deltawire: number; readonly verilator: number };
}

type Runner = (cycles: number) => Run | Promise<Run>;

/** The cycles that take about a second. Finding them also warms the code up. */
async function cyclesInASecond(run: Runner): Promise<number> {
  // A run that happens to compile is slow too, so one slow run proves nothing.
  for (let [cycles, longRuns] = [16 * resetCycles, 0]; ;) {
    const { seconds } = await run(cycles);
    longRuns = seconds > 0.7 ? longRuns + 1 : 0;
    if (longRuns === 3) return cycles;
    if (longRuns === 0) cycles = Math.ceil(cycles * Math.min(8, 1 / Math.max(seconds, 0.01)));
  }
}

/** Runs both in turn on the same cycles, checks that they agree, and returns their median speeds. */
async function race(
  name: string,
  rounds: number,
  ours: Runner,
  theirs: Runner,
  cycles: number,
): Promise<[number, number]> {
  const runs: [Run, Run][] = [];
  for (let round = 0; round < rounds; round++) runs.push([await ours(cycles), await theirs(cycles)]);
  for (const [a, b] of runs) {
    if (a.checksum !== b.checksum)
      throw new Error(`${name}: after ${cycles} cycles our checksum is ${a.checksum}, and the other ${b.checksum}.`);
  }
  const speed = (side: number): number => cycles / median(runs.map((pair) => pair[side].seconds));
  return [speed(0), speed(1)];
}

export async function compare(name: string, rounds: number): Promise<Comparison> {
  const workload = await workloads[name]();
  const module = await workload.module();
  const folder = mkdtempSync(join(tmpdir(), "deltawire-bench-"));
  try {
    writeFileSync(
      join(folder, "design.v"),
      workload.verilogFile === undefined ? toVerilog(module) : readFileSync(workload.verilogFile),
    );
    const start = performance.now();
    const verilator = buildWithVerilator(folder, module.name, workload, false);
    const secondsToFirstCycle = {
      verilator: (performance.now() - start) / 1000,
      deltawire: median(Array.from({ length: rounds }, () => wallSeconds(() => inFreshProcess("firstCycle", name)))),
    };

    const ours: Runner = (cycles) => runOnDeltawire(module, workload, cycles);
    const plain = await race(name, rounds, ours, verilator, await cyclesInASecond(ours));
    const icarus = buildWithIcarus(folder, module.name, workload);
    const [, icarusSpeed] = await race(`${name} on Icarus`, 1, ours, icarus, await cyclesInASecond(icarus));

    const [ourVcd, theirVcd] = ["ours.vcd", "theirs.vcd"].map((file) => join(folder, file));
    const tracing = buildWithVerilator(folder, module.name, workload, true);
    const afresh = (path: string): string => (rmSync(path, { force: true }), path);
    const oursTraced: Runner = (cycles) => runOnDeltawire(module, workload, cycles, { vcd: afresh(ourVcd) });
    const traced = await race(
      `${name}, traced`,
      rounds,
      oursTraced,
      (cycles) => tracing(cycles, afresh(theirVcd)),
      await cyclesInASecond(oursTraced),
    );
    return {
      name,
      plain: { deltawire: plain[0], verilator: plain[1], icarus: icarusSpeed },
      traced: {
        deltawire: traced[0],
        verilator: traced[1],
        bytesRatio: statSync(ourVcd).size / statSync(theirVcd).size,
      },
      secondsToFirstCycle,
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

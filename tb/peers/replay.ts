import { InputError, SimulationError } from "../../sim/index.ts";
import type { Plugin } from "../../sim/kernel/plugin.ts";
import { formatTime } from "../../sim/kernel/time.ts";
import { runBounded, type Run } from "./bounded.ts";
import { Recording } from "./recording.ts";
import { outputMark, testbenchFor, testbenchName } from "./testbench.ts";
import { withFiles } from "./tools.ts";

/** How much `replayUnderIcarus` replays, and on what. */
export interface ReplayOptions {
  /** Stops the testbench after this many time steps. A clock cycle has two. */
  readonly steps?: number;
  /** Changes the Verilog before it runs. Its ports, registers and memories must keep their names. */
  readonly edit?: (verilog: string) => string;
}

/** What a replay found equal. */
export interface ReplayReport {
  readonly steps: number;
  /** The output bits compared. A bit that is X on the reference engine is left out. */
  readonly bits: number;
}

/**
 * Records each simulation that `run` starts with the options that it is given, and plays the same stimulus on the
 * module's Verilog export under Icarus Verilog. Rejects at the first output that differs.
 */
export async function replayUnderIcarus(
  run: Run,
  { steps = Infinity, edit = (verilog) => verilog }: ReplayOptions = {},
): Promise<ReplayReport> {
  if (!(steps >= 1)) throw new InputError(`The steps of a replay must be at least 1, but are ${steps}.`);
  const recordings: Recording[] = [];
  const recorder: Plugin = { attach: (kernel) => recordings[recordings.push(new Recording(kernel)) - 1] };
  await runBounded(run, recorder, steps);
  if (recordings.length === 0)
    throw new InputError("There is nothing to replay. Pass the options that the function is given to simulate().");

  const report = { steps: 0, bits: 0 };
  for (const recording of recordings) {
    const files = {
      "design.v": edit(recording.places.verilog),
      "testbench.v": testbenchFor(recording),
      "script.txt": `${recording.script.join("\n")}\n`,
    };
    const printed = await withFiles(files, async (tool) => {
      await tool("iverilog", "-g2005", "-s", testbenchName, "-o", "replay.vvp", "design.v", "testbench.v");
      return tool("vvp", "-n", "replay.vvp");
    });
    report.bits += compare(recording, printed.split(/\r?\n/));
    report.steps += Math.min(recording.steps, steps);
  }
  return report;
}

/** An inout comes as strengths, such as `St1_Pu0_We0`. Only the testbench's floor is weak. */
const bitsFromStrengths = (text: string): string =>
  /^[01xz]*$/.test(text)
    ? text
    : text
        .split("_")
        .map((bit) => (bit === "We0" ? "z" : bit[2].toLowerCase()))
        .join("");

/** Returns the number of bits compared. */
function compare({ expected, outputs }: Recording, printed: readonly string[]): number {
  const rows = printed.filter((row) => row.startsWith(outputMark));
  if (rows.length !== expected.length)
    throw new SimulationError(
      `Icarus ended after ${rows.length} of ${expected.length} comparisons.\n${printed.slice(-3).join("\n")}`,
    );
  let compared = 0;
  expected.forEach(({ time, bits }, step) => {
    const actual = rows[step].split(" ").slice(1).map(bitsFromStrengths);
    const wanted = bits.split(" ");
    const differences = outputs.flatMap(({ path }, port) => {
      const [ours, theirs] = [wanted[port], actual[port]];
      compared += ours.replaceAll("x", "").length;
      const agrees = ours === theirs || ours.replaceAll("x", (_, place: number) => theirs[place]) === theirs;
      return agrees ? [] : [`  ${path} is ${theirs} under Icarus, but ${ours} in deltawire`];
    });
    if (differences.length > 0)
      throw new SimulationError(`At ${formatTime(time)}, the Verilog export differs:\n${differences.join("\n")}`);
  });
  return compared;
}

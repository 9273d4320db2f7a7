import type { Clock, Simulation } from "../../sim/index.ts";
import type { Probes } from "../../sim/kernel/clock.ts";
import { Probe } from "../../sim/kernel/probe.ts";
import { drawRows, rowOf } from "./wave-table.ts";

/** A recording. It can still be read after its simulation has ended. */
export interface TextWaves {
  /** A column for each rising edge, with the values that the edge sampled. `last` keeps only so many. */
  text(options?: { readonly last?: number }): string;
  stop(): void;
}

const named = (probes: Probes, path: readonly string[]): { name: string; probe: Probe }[] =>
  probes instanceof Probe
    ? [{ name: path.join(".") || probes.path, probe: probes }]
    : Object.entries<Probes>(probes).flatMap(([key, inner]) => named(inner, [...path, key]));

/** Records signals from now on, as a text waveform for a snapshot or a log. Bundles, and `dut` itself, work too. */
export function textWaves(sim: Simulation, clock: Clock | Probe<1>, probes: Probes): TextWaves {
  const signals = named(probes, []).filter(({ probe }) => probe !== ("port" in clock ? clock.port : clock));
  const samples: string[][] = [];
  const stop = sim.onEdge(clock, () => samples.push(signals.map(({ probe }) => probe.bits())));
  return {
    stop,
    text({ last = Infinity } = {}) {
      const first = Math.max(0, samples.length - last);
      const columns = samples.slice(first);
      const rows = signals.map(({ name, probe }, index) =>
        rowOf(
          name,
          probe,
          columns.map((column) => column[index]),
        ),
      );
      const cells = columns.map((_, index) => String(first + index + 1));
      // The line ends around it keep the rows aligned between the quotes of a snapshot.
      return `\n${drawRows([{ name: "edge", kind: "marks", cells }, ...rows])}\n`;
    },
  };
}

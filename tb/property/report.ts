import { inspect } from "node:util";
import type { SimulateOptions, VcdOptions } from "../../sim/index.ts";
import { gtkwPathFor } from "../../sim/waves/save-file.ts";
import type { Plugin } from "../../sim/kernel/plugin.ts";
import { pathForTest, type CurrentTest } from "../../sim/waves/current-test.ts";
import { LastCycles } from "./last-cycles.ts";
import type { Counterexample } from "./search.ts";
import { replayCommand, shellWord, type Settings } from "./settings.ts";

/** What is written of the smallest failing case. */
export interface ReportOptions {
  /** Options for its VCD. The default path is under `waves/failures/`; `false` writes no file. */
  readonly vcd?: string | Partial<VcdOptions> | false;
  /** Inner signals for the text waveform, which always has the ports. */
  readonly watch?: readonly string[];
}

/** A property does not hold. `cause` is what the smallest case threw. */
export class PropertyError extends Error {
  override name = "PropertyError";

  /** @internal */
  constructor(
    message: string,
    /** The smallest failing case. */
    readonly counterexample: unknown,
    cause: unknown,
  ) {
    super(message, { cause });
    // A test runner prints an error's own properties, and the message has this one already.
    Object.defineProperty(this, "counterexample", { enumerable: false });
  }
}

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** Runs the failing case again with tracing, and tells all that is known of it. */
export async function explain(
  failure: Counterexample<unknown>,
  run: (options: SimulateOptions) => Promise<unknown>,
  { vcd = {}, watch = [] }: ReportOptions,
  settings: Settings,
  test: CurrentTest | undefined,
): Promise<PropertyError> {
  const given = typeof vcd === "string" ? { path: vcd } : vcd;
  const traced = given !== false && {
    openAt: "end" as const,
    ...given,
    path: given.path ?? `${pathForTest("waves/failures", test, "property").path}.vcd`,
  };
  let lastCycles: LastCycles | undefined;
  const recorder: Plugin = { attach: (kernel) => (lastCycles = new LastCycles(kernel, watch)) };
  const again = await run({ vcd: traced, plugins: [recorder] }).then(
    () => "Run again, this case passed: the testbench depends on something outside the case.",
    (error: unknown) =>
      messageOf(error) === messageOf(failure.error) ? "" : `Run again with tracing: ${messageOf(error)}`,
  );
  const shrunk = `${count(failure.shrinks, "shrinking step")}${failure.cutShort ? ", up to the limit of `shrinks`" : ""}`;
  const hasWaves = traced !== false && lastCycles !== undefined;
  const paragraphs = [
    `The property failed at case ${failure.runs} of seed ${settings.seed}: ${messageOf(failure.error)}`,
    `Smallest case (${shrunk}):\n${inspect(failure.values, { depth: 8, maxArrayLength: 200, breakLength: 116, compact: 8 })}`,
    again,
    lastCycles?.text() ?? "",
    (hasWaves ? `Waves:  gtkwave ${shellWord(traced.gtkw === false ? traced.path : gtkwPathFor(traced.path))}\n` : "") +
      `Replay: ${replayCommand(settings, failure.path, test)}`,
  ];
  return new PropertyError(paragraphs.filter((text) => text !== "").join("\n\n"), failure.values, failure.error);
}

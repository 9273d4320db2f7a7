import {
  simulate,
  type Bundle,
  type Dut,
  type Module,
  type SimulateOptions,
  type Simulation,
  type Snapshot,
  type Testbench,
} from "../../sim/index.ts";
import { cached } from "../../sim/netlist/walk.ts";
import { currentTest } from "../../sim/waves/current-test.ts";
import { arbitraryOf, byFieldsRead, copyOf, type Cases } from "./cases.ts";
import { fastCheck } from "./fast-check.ts";
import { explain, type ReportOptions } from "./report.ts";
import { search } from "./search.ts";
import { settingsFor, type SearchOptions } from "./settings.ts";
import { seed as anySeed } from "./timing.ts";

/** How a property is searched, simulated and reported. */
export interface PropertyOptions
  extends SearchOptions, ReportOptions, Pick<SimulateOptions, "engine" | "from" | "signal"> {
  /** As for `simulate`; `true`, or options without a seed, gives each case a seed of its own. */
  readonly metastability?: Partial<SimulateOptions["metastability"]> | boolean;
  /** As for `simulate`; `true` gives each case a seed of its own. */
  readonly randomize?: number | boolean;
}

/** The options of `forAll`. */
export interface ForAllOptions<P extends Bundle> extends PropertyOptions {
  /** Runs once for each module. Every case starts from the state that it leaves. */
  readonly boot?: Testbench<P, unknown>;
}

type CaseRunner<Case> = (values: Case, options: SimulateOptions) => unknown;
type CaseTestbench<P extends Bundle, Case> = (sim: Simulation, dut: Dut<P>, values: Case) => unknown;

/** `forAll` for a harness that calls `simulate` itself. It must pass `options` on to that call. */
export function forAllRuns<Case>(cases: Cases<Case>, run: CaseRunner<Case>): Promise<void>;
export function forAllRuns<Case>(cases: Cases<Case>, options: PropertyOptions, run: CaseRunner<Case>): Promise<void>;
export async function forAllRuns<Case>(
  cases: Cases<Case>,
  ...rest: [CaseRunner<Case>] | [PropertyOptions, CaseRunner<Case>]
): Promise<void> {
  const [options, run]: [PropertyOptions, CaseRunner<Case>] = rest.length === 1 ? [{}, rest[0]] : rest;
  const { engine, from } = options;
  const { stack: callers = "" } = new Error();
  const test = currentTest();
  const settings = settingsFor(options, test);
  // vitest leaves the signal aborted when it retries a test that timed out.
  const timeOut = test?.signal?.aborted === true ? undefined : test?.signal;
  const signal = AbortSignal.any([options.signal, timeOut].filter((each) => each !== undefined));
  const seeded = fastCheck().tuple(arbitraryOf(cases), anySeed());

  const runCase = async ([values, seed]: [Case, number], tracing?: SimulateOptions): Promise<void> => {
    const verdict = await run(copyOf(values), {
      ...(engine === undefined ? {} : { engine }),
      ...(from === undefined ? {} : { from }),
      ...seededOptions(options, seed),
      signal,
      ...tracing,
    });
    if (verdict === false) throw new Error("The property returned false.");
  };
  const failure = await search(seeded, runCase, settings, signal);
  if (failure === undefined) return;
  const [values, seed] = failure.values;
  if (settings.verdictOnly === true) throw failure.error;
  const error = await explain(
    { ...failure, values },
    (tracing) => runCase([values, seed], tracing),
    options,
    settings,
    test,
  );
  // A test runner shows the source at the top of the stack, which should be the user's.
  const frames = callers
    .split("\n")
    .slice(1)
    .filter((frame) => !/[\\/]property[\\/]for-all\.[jt]s/.test(frame));
  error.stack = [String(error), ...frames].join("\n");
  throw error;
}

const isOff = (option: unknown): option is false | undefined => option === undefined || option === false;

const seededOptions = ({ metastability, randomize }: PropertyOptions, seed: number): SimulateOptions => ({
  ...(isOff(metastability) ? {} : { metastability: { seed, ...(metastability === true ? {} : metastability) } }),
  ...(isOff(randomize) ? {} : { randomize: randomize === true ? seed : randomize }),
});

/**
 * Runs a testbench on many generated cases, each in a fresh simulation. If one throws or returns false, it is shrunk
 * and run again with tracing, and the promise rejects with a `PropertyError`. The module may depend on the case.
 */
export function forAll<P extends Bundle, Case>(
  module: Module<P> | ((values: NoInfer<Case>) => Module<P>),
  cases: Cases<Case>,
  testbench: CaseTestbench<P, Case>,
): Promise<void>;
export function forAll<P extends Bundle, Case>(
  module: Module<P> | ((values: NoInfer<Case>) => Module<P>),
  cases: Cases<Case>,
  options: ForAllOptions<P>,
  testbench: CaseTestbench<P, Case>,
): Promise<void>;
export function forAll<P extends Bundle, Case>(
  module: Module<P> | ((values: Case) => Module<P>),
  cases: Cases<Case>,
  ...rest: [CaseTestbench<P, Case>] | [ForAllOptions<P>, CaseTestbench<P, Case>]
): Promise<void> {
  const [options, testbench]: [ForAllOptions<P>, CaseTestbench<P, Case>] = rest.length === 1 ? [{}, rest[0]] : rest;
  const { boot } = options;
  const moduleFor = typeof module === "function" ? byFieldsRead(module) : () => module;
  const booted = new WeakMap<Module<P>, Promise<Snapshot>>();
  return forAllRuns(cases, options, async (values, simulation) => {
    const design = moduleFor(values);
    const from =
      boot === undefined
        ? simulation.from
        : await cached(booted, design, () => bootOnce(design, simulation, options, boot));
    return simulate(design, { ...simulation, from }, (sim, dut) => testbench(sim, dut, values));
  });
}

/** The boot takes no seed from the case that happens to come first, or a replay would start from another state. */
function bootOnce<P extends Bundle>(
  module: Module<P>,
  { engine, from, signal }: SimulateOptions,
  options: PropertyOptions,
  boot: Testbench<P, unknown>,
): Promise<Snapshot> {
  return simulate(module, { engine, from, signal, ...seededOptions(options, 1) }, async (sim, dut) => {
    await boot(sim, dut);
    return sim.snapshot();
  });
}

import { flatten } from "./checks/flatten.ts";
import { compiledEngine } from "./compiled/engine.ts";
import type { Module } from "./dsl/module.ts";
import type { Bundle } from "./dsl/ports.ts";
import { dutOf } from "./kernel/dut.ts";
import type { Engine } from "./kernel/engine.ts";
import { stopAtExit } from "./kernel/exit.ts";
import { Kernel } from "./kernel/kernel.ts";
import type { Dut } from "./kernel/probe.ts";
import { Simulation } from "./kernel/simulation.ts";
import type { Design } from "./netlist/design.ts";
import { SimulationError } from "./netlist/errors.ts";
import { pluginsFor, type SimulateOptions } from "./options.ts";
import { ReferenceEngine } from "./reference/engine.ts";

/** The main task of a simulation. */
export type Testbench<P extends Bundle, Result = void> = (sim: Simulation, dut: Dut<P>) => Promise<Result> | Result;

/** Runs a testbench on a fresh copy of a module, and resolves to what it returns. */
export function simulate<P extends Bundle, Result>(
  module: Module<P>,
  options: SimulateOptions,
  testbench: Testbench<P, Result>,
): Promise<Result>;
export function simulate<P extends Bundle, Result>(module: Module<P>, testbench: Testbench<P, Result>): Promise<Result>;
export function simulate<P extends Bundle, Result>(
  module: Module<P>,
  ...rest: [SimulateOptions, Testbench<P, Result>] | [Testbench<P, Result>]
): Promise<Result> {
  const [options, testbench] = rest.length === 1 ? [{}, rest[0]] : rest;
  return new Promise((resolve, reject) => {
    const { signal } = options;
    signal?.throwIfAborted();
    const plugins = pluginsFor(options);
    const design = plugins.reduce((sofar, plugin) => plugin.transform?.(sofar) ?? sofar, flatten(module.netlist()));

    const end = (settle: () => void): void => {
      if (kernel.ended) return;
      forgetExit();
      signal?.removeEventListener("abort", abort);
      try {
        kernel.close();
      } catch (error) {
        // The first failure is the one to report; only a success gives way to a file that cannot be closed.
        if (settle === succeed) reject(error);
      }
      settle();
    };
    let result: Result;
    const succeed = (): void => resolve(result);
    const fail = (error: unknown): void => end(() => reject(error));
    const abort = (): void => fail(signal?.reason);

    const kernel = new Kernel(design, startEngine(design, options), fail);
    const forgetExit = stopAtExit(fail);
    signal?.addEventListener("abort", abort);
    const run = async (): Promise<void> => {
      for (const plugin of plugins) {
        const monitor = plugin.attach?.(kernel);
        if (monitor !== undefined) kernel.addMonitor(monitor);
      }
      kernel.deltas.settle();
      result = await testbench(new Simulation(kernel), dutOf(module.ports, kernel));
      // A forked task that throws at this same instant still fails the simulation.
      await kernel.tasksAtRest();
      if (!kernel.ended) kernel.conclude();
      end(succeed);
    };
    run().catch(fail);
  });
}

function startEngine(design: Design, { engine: kind = "compiled", randomize, from, passes }: SimulateOptions): Engine {
  if (kind !== "compiled" && kind !== "reference")
    throw new SimulationError(`engine must be "compiled" or "reference", but is ${JSON.stringify(kind)}.`);
  const engine = kind === "compiled" ? compiledEngine(design, randomize, passes) : new ReferenceEngine(design);
  if (from === undefined) return engine;
  if (from.design !== design || from.engineKind !== engine.constructor) {
    throw new SimulationError(
      `The snapshot was taken of ${from.design.top.name}; it fits only that module object, on the same engine.`,
    );
  }
  engine.restore(from.state);
  return engine;
}

import { setMaxListeners } from "node:events";
import type { Plugin } from "../kernel/plugin.ts";
import { currentTest, pathForTest } from "./current-test.ts";
import type { VcdOptions } from "./options.ts";
import { Tracer } from "./tracer.ts";

export interface WaveOptions {
  /** A VCD file to write, with a `.gtkw` beside it. `false` writes none, even under `DELTAWIRE_TRACE`. */
  readonly vcd?: string | VcdOptions | false;
}

const maxTracesOfTest = 100;

const traceTest: Plugin = {
  attach(kernel) {
    const { path, copy } = pathForTest("waves/tests", currentTest(), kernel.design.top.name);
    return copy > maxTracesOfTest ? undefined : new Tracer(kernel, { path: `${path}.vcd` });
  },
};

/** Ends the simulation, and so completes its files, when its test times out. */
const endWith = (signal: AbortSignal): Plugin => ({
  attach(kernel) {
    // A test may run any number of simulations side by side.
    setMaxListeners(0, signal);
    const abort = (): void => kernel.fail(signal.reason);
    signal.addEventListener("abort", abort);
    return { close: () => signal.removeEventListener("abort", abort) };
  },
});

export function wavePlugins({ vcd }: WaveOptions): Plugin[] {
  const signal = currentTest()?.signal;
  const plugins = signal === undefined ? [] : [endWith(signal)];
  if (vcd === undefined) {
    if (!["", "0"].includes(process.env.DELTAWIRE_TRACE ?? "")) plugins.push(traceTest);
  } else if (vcd !== false) {
    plugins.push({ attach: (kernel) => new Tracer(kernel, typeof vcd === "string" ? { path: vcd } : vcd) });
  }
  return plugins;
}

/** fast-check arbitraries for hardware. */
export * as arb from "./arbitraries.ts";
export { runCommands, type Command } from "./commands.ts";
export { forAll, forAllRuns, type ForAllOptions, type PropertyOptions } from "./for-all.ts";
export { matchers } from "./matchers.ts";
export { PropertyError } from "./report.ts";
export { setInputs } from "./set-inputs.ts";
export { textWaves, type TextWaves } from "./text-waves.ts";
export { looping, type ClockTiming } from "./timing.ts";
export type { InputValues, ValueOf } from "./values.ts";

export type { Processor, ProcessorSetup } from "../core.ts";
export type { EventTap, ProcessorEvent, Retirement } from "./events.ts";
export { lockstep, type LockstepModel, type LockstepOptions, type LockstepResult } from "./lockstep.ts";
export { runProgram, type RunOptions, type RunResult } from "./run-program.ts";
export type { SerialTaps, Taps } from "./taps.ts";

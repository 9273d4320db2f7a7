export { loadProgram, type CoreFlag, type Processor, type ProcessorSetup } from "../core.ts";
export type { Disassembler, Effects, EventTap, InterruptEntry, ProcessorEvent, Retirement } from "./events.ts";
export { lockstep, type LockstepModel, type LockstepOptions, type LockstepResult, type Stimulus } from "./lockstep.ts";
export { runProgram, type RunOptions, type RunResult } from "./run-program.ts";
export type { SerialInput } from "./serial-bridge.ts";
export type { SerialFormat, SerialTaps, Taps } from "./taps.ts";

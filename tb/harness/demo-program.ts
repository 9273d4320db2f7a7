import { SimulationError } from "../../sim/index.ts";
import type { DemoContext, Processor } from "../core.ts";
import { runProgram, type RunOptions, type RunResult } from "./run-program.ts";

/**
 * Runs a demo's program, telling its serial output line by line, and returns that text for the demo to check.
 * A program that has not halted within `cycles` fails.
 */
export async function demoProgram(
  processor: Processor,
  context: DemoContext,
  options: RunOptions & { readonly cycles: number },
): Promise<RunResult & { readonly text: string }> {
  const bytes: number[] = [];
  let told = 0;
  const tellLine = (): void => {
    context.tell(Buffer.from(bytes.slice(told)).toString().trimEnd());
    told = bytes.length;
  };
  const onSerial = (byte: number): void => {
    bytes.push(byte);
    if (byte === 0x0a) tellLine();
  };
  const result = await runProgram(processor, { ...options, simulation: context.options, onSerial });
  if (told < bytes.length) tellLine();
  if (result.end !== "halted") throw new SimulationError(`The program has not halted after ${result.cycles} cycles.`);
  context.measured?.(result);
  return { ...result, text: Buffer.from(bytes).toString() };
}

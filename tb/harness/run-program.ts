import { performance } from "node:perf_hooks";
import {
  simulate,
  type Bundle,
  type Clock,
  type Probe,
  type SimulateOptions,
  type Simulation,
} from "../../sim/index.ts";
import type { Processor, ProcessorSetup } from "../core.ts";
import { formatEvent } from "./events.ts";
import { bridgeSerial, bytesToSend, type SerialInput } from "./serial-bridge.ts";

/** How many port writes a result lists. */
export const maxPortWrites = 100_000;
const resetCycles = 2;
/** Cycles between looks at the instruction counter and calls of `onProgress`, at most. */
const sliceCycles = 2 ** 14;

/** The program, limits and callbacks of `runProgram`. */
export interface RunOptions extends ProcessorSetup {
  /** Ends the run after this many cycles, if the program has not halted. */
  readonly cycles?: number;
  readonly simulation?: SimulateOptions;
  /** What the serial port receives. */
  readonly input?: string | Uint8Array | SerialInput;
  readonly onSerial?: (byte: number) => void;
  readonly onPortWrite?: (value: number, width: number) => void;
  /** Gets a line for each retired instruction. This alone needs JavaScript at every cycle. */
  readonly onTrace?: (line: string) => void;
  readonly onProgress?: (cycles: number) => void;
  /** Ends the run early, with a result. */
  readonly stop?: AbortSignal;
}

/** Why `runProgram` ended, and what it counted. */
export interface RunResult {
  readonly end: "halted" | "cycles" | "stopped";
  /** From the end of reset. */
  readonly cycles: number;
  readonly instructions: number;
  /** On the wall clock, without elaboration. */
  readonly seconds: number;
  /** The first 100,000 writes to the parallel output port. */
  readonly portWrites: readonly { readonly cycle: number; readonly value: number }[];
  readonly portWriteCount: number;
}

/** Resets a processor system and runs it until it halts and its last serial byte is out. */
export function runProgram<P extends Bundle>(processor: Processor<P>, options: RunOptions): Promise<RunResult> {
  const { image, onTrace, stop } = options;
  return simulate(processor.system(options), options.simulation ?? {}, async (sim, dut) => {
    const taps = processor.tap(sim, dut, options);
    const clk = sim.clock(taps.clk, { frequency: processor.frequency });
    taps.serial?.rx?.set(1);
    taps.rst.set(1);
    await clk.tick(resetCycles);
    taps.rst.set(0);

    const started = performance.now();
    const cycle = (): number => clk.cycles - resetCycles;
    const ended = sim.event<RunResult["end"]>("the end of the program");
    const instructions = countInstructions(sim, clk, taps.retired, () => options.onProgress?.(cycle()));
    const portWrites: RunResult["portWrites"][number][] = [];
    let portWriteCount = 0;
    sim.fork(async () => {
      for (;;) {
        await clk.until(taps.portWrite, { limit: Infinity });
        const value = taps.port.get();
        if (portWriteCount++ < maxPortWrites) portWrites.push({ cycle: cycle(), value });
        options.onPortWrite?.(value, taps.port.width);
      }
    });
    if (onTrace !== undefined) {
      const listing = {
        disassemble: processor.disassemble,
        wordBytes: processor.instructionBytes ?? processor.target.wordBytes,
        image,
      };
      sim.onEdge(clk, () => {
        if (taps.events.valid?.get() === 0) return;
        for (const event of taps.events.read())
          onTrace(`${String(cycle()).padStart(9)}  ${formatEvent(event, listing)}`);
      });
    }

    const serial = taps.serial && bridgeSerial(sim, clk, taps.serial, bytesToSend(options.input), options.onSerial);
    const endAfter = (wait: Promise<unknown>): void =>
      void sim.fork(async () => {
        await wait;
        await serial?.drained();
        ended.fire("halted");
      });
    endAfter(clk.until(taps.halted, { limit: Infinity }));
    if (serial !== undefined) endAfter(serial.starved());
    const { cycles } = options;
    if (cycles !== undefined) sim.fork(() => clk.tick(cycles).then(() => ended.fire("cycles")));

    const onStop = (): void => ended.fire("stopped");
    stop?.addEventListener("abort", onStop);
    const end = stop?.aborted ? "stopped" : await ended.wait();
    stop?.removeEventListener("abort", onStop);
    // Lets the other tasks of this last instant run.
    await sim.wait(0);
    const seconds = (performance.now() - started) / 1000;
    return { end, cycles: cycle(), instructions: instructions(), seconds, portWrites, portWriteCount };
  });
}

/** Follows a counter through its wraps. */
function countInstructions(sim: Simulation, clk: Clock, counter: Probe, onSlice: () => void): () => number {
  let [total, last] = [0, counter.getBig()];
  const update = (): number => {
    const now = counter.getBig();
    total += Number(BigInt.asUintN(counter.width, now - last));
    last = now;
    return total;
  };
  sim.fork(async () => {
    for (;;) {
      await clk.tick(Math.min(sliceCycles, 2 ** (counter.width - 1)));
      update();
      onSlice();
    }
  });
  return update;
}

import type { Design } from "../netlist/design.ts";
import type { Capture } from "./engine.ts";
import type { MemoryNode } from "../netlist/expression.ts";
import type { Kernel } from "./kernel.ts";

/** Looks on at one simulation, whose time is `kernel.now`. The first two hooks keep the clock loop in JavaScript. */
export interface Monitor {
  /** Called on settled logic at the start of each delta cycle. */
  beforeDelta?(): void;
  /** Called once a time step is over, and for the last one however the simulation ends. */
  afterTimeStep?(): void;
  /** Read before each sprint: those two hooks can do without the time steps before this time. */
  readonly idleBefore?: number;
  /** If given, that holds only while the engine calls this capture, which it made, in their place. */
  readonly sprintCapture?: Capture;
  /** Called after the last delta cycle that a clock edge or a testbench's write set off. Needs `beforeDelta`. */
  afterDeltas?(): void;
  /** Called when a back door has set entries of a memory, before the delta cycle that sees them. */
  afterLoad?(memory: MemoryNode, start: number, values: readonly (number | bigint)[]): void;
  /** Called whenever the simulation pauses: it may never go on. */
  flush?(): void;
  close?(): void;
}

/** An addition to a simulation: waveforms, coverage, fault injection. */
export interface Plugin {
  /** Changes what is simulated. A design is compiled once, so return the same object for the same argument. */
  transform?(design: Design): Design;
  /** Called before the first delta cycle. */
  attach?(kernel: Kernel): Monitor | undefined;
}

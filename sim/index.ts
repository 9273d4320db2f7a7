export type { Bits, Operand } from "./dsl/bits.ts";
export { crossing, net, signal, signals, stateMachine, wire } from "./dsl/declarations.ts";
export { decode } from "./dsl/decode.ts";
export { enumeration, type EnumBits, type Enumeration, type EnumSignal } from "./dsl/enumeration.ts";
export { allOf, anyOf, cat, lit, mux, pick, priority, select } from "./dsl/expressions.ts";
export { connect, instance } from "./dsl/instance.ts";
export type { Pattern } from "./dsl/literals.ts";
export { memory, type Memory } from "./dsl/memory.ts";
export { defineModule, type Module } from "./dsl/module.ts";
export {
  flip,
  inout,
  input,
  output,
  type Bundle,
  type Flipped,
  type Inside,
  type Outside,
  type PortSpec,
} from "./dsl/ports.ts";
export { assert, clocked, comb, cover, latch, match, when, type Clocking } from "./dsl/processes.ts";
export type { Net, Signal } from "./dsl/signal.ts";
export {
  struct,
  widthOf,
  type FieldValues,
  type Layout,
  type Signals,
  type Struct,
  type StructSignal,
} from "./dsl/struct.ts";
export type { Clock, ClockOptions } from "./kernel/clock.ts";
export type { MemoryProbe } from "./kernel/memory-probe.ts";
export type { Dut, InoutPort, InputPort, Probe } from "./kernel/probe.ts";
export type { Simulation, SimulationEvent, Snapshot, Task } from "./kernel/simulation.ts";
export { picoseconds, type Duration, type Frequency } from "./kernel/time.ts";
export { bitsFor } from "./netlist/bigint.ts";
export { DesignError, InputError, SimulationError } from "./netlist/errors.ts";
export type { EngineName, SimulateOptions } from "./options.ts";
export { simulate, type Testbench } from "./simulate.ts";
export * from "./waves/index.ts";
export * from "./verilog/index.ts";
export * from "./import/index.ts";
export * from "./crossings/index.ts";

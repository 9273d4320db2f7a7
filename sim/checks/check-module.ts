import { bitLength, ones } from "../netlist/bigint.ts";
import { DesignError } from "../netlist/errors.ts";
import type { Expr, MemoryNode, SignalNode } from "../netlist/expression.ts";
import type { SourceLocation } from "../netlist/location.ts";
import { describeRange, rangesOf, statementsOf, type BitRange, type ModuleNetlist } from "../netlist/module.ts";
import { cached, visitNew } from "../netlist/walk.ts";
import { lowerProcess, type Lowered, type Segment } from "./lower-process.ts";

const lowered = new WeakMap<ModuleNetlist, Lowered>();

/** Lowers a module's processes, and checks all that needs no other module. `path` names it in errors. */
export const checkModule = (module: ModuleNetlist, path: string): Lowered =>
  cached(lowered, module, () => {
    const result: Lowered = { wires: [], registers: [], writes: [], assertions: [], coverPoints: [] };
    for (const process of module.processes) lowerProcess(process, path, result);
    const segments = [...result.wires, ...result.registers].map(({ segment }) => segment);
    checkReadsAreDriven(module, drivenBits(segments, path), path);
    return result;
  });

const maskOf = ({ lo, width }: BitRange): bigint => ones(width) << BigInt(lo);
const whole = (signal: SignalNode): BitRange => ({ signal, lo: 0, width: signal.width });

function drivenBits(segments: readonly Segment[], path: string): Map<SignalNode, bigint> {
  const driven = new Map<SignalNode, bigint>();
  for (const segment of segments) {
    const before = driven.get(segment.signal) ?? 0n;
    const overlaps = (other: Segment): boolean =>
      other.signal === segment.signal && (maskOf(other) & maskOf(segment)) !== 0n;
    if ((before & maskOf(segment)) !== 0n) {
      throw new DesignError(
        `${describeRange(path, segment)} has two drivers: this one, and the one at ${String(segments.find(overlaps)?.at)}.\n` +
          "Assign it in one process only, or use a net with drive() for a shared bus.",
        segment.at,
      );
    }
    driven.set(segment.signal, before | maskOf(segment));
  }
  return driven;
}

function checkReadsAreDriven(module: ModuleNetlist, driven: Map<SignalNode, bigint>, path: string): void {
  const connections = module.instances.flatMap((instance) => instance.connections.flatMap((node) => rangesOf(node)));
  const sharedNets = new Set(
    [...module.drivers.map(({ target }) => target), ...connections].map(({ signal }) => signal),
  );

  const ports = module.ports.map(({ signal }) => signal);
  const owned = new Set([...ports, ...module.signals, ...module.memories, ...connections.map(({ signal }) => signal)]);

  function requireOwned(thing: SignalNode | MemoryNode, at: SourceLocation): void {
    if (owned.has(thing)) return;
    const origin = `${thing.name}, which another module declared at ${thing.at.toString()}`;
    throw new DesignError(`${path} uses ${origin}.\nPass it through a port.`, at);
  }

  function requireDriven(range: BitRange, at: SourceLocation, problem: string): void {
    const { signal } = range;
    requireOwned(signal, at);
    if (signal.role === "input" || signal.role === "inout" || signal.role === "instanceOutput") return;
    if (signal.role === "net" && (signal.pull !== undefined || sharedNets.has(signal))) return;
    const missing = maskOf(range) & ~(driven.get(signal) ?? 0n);
    if (missing === 0n) return;
    const lo = bitLength(missing & -missing) - 1;
    const width = bitLength(missing ^ (missing + (1n << BigInt(lo)))) - 1 - lo;
    throw new DesignError(`${describeRange(path, { signal, lo, width })} ${problem}`, at);
  }

  const seen = new Set<Expr>();
  function requireReads(root: Expr | undefined, at: SourceLocation): void {
    if (root === undefined) return;
    const requireRead = (range: BitRange): void => requireDriven(range, at, "is read but never driven.");
    if (root.op === "signal") requireRead(whole(root));
    visitNew(root, seen, (node) => {
      seen.add(node);
      if (node.op === "read") requireOwned(node.memory, at);
      for (const signal of node.args) {
        if (signal.op !== "signal") continue;
        requireRead(node.op === "slice" ? { signal, lo: node.lo, width: node.width } : whole(signal));
      }
    });
  }

  for (const process of module.processes) {
    if (process.kind === "clocked") {
      const controls = [process.clock, process.reset, process.asyncReset, process.asyncLoad?.enable];
      for (const control of controls) requireReads(control, process.at);
    }
    for (const statement of statementsOf(process)) {
      if (statement.kind === "assign") requireOwned(statement.target.signal, statement.at);
      if (statement.kind === "write") requireOwned(statement.memory, statement.at);
      if (statement.kind === "branch") for (const arm of statement.arms) requireReads(arm.condition, arm.at);
      else if (statement.kind === "assign") requireReads(statement.value, statement.at);
      else if (statement.kind !== "write") requireReads(statement.condition, statement.at);
      else
        for (const operand of [statement.address, statement.data, statement.mask]) requireReads(operand, statement.at);
    }
  }
  for (const { target, value, enable, at } of module.drivers) {
    for (const operand of [target.signal, value, enable]) requireReads(operand, at);
  }
  for (const { signal } of module.ports) requireDriven(whole(signal), signal.at, "is an output, but is never driven.");
  for (const range of connections) {
    if (range.signal.role !== "instanceInput") continue;
    requireDriven(range, range.signal.at, "is never driven.\nPass it to instance(), or assign it afterwards.");
  }
}

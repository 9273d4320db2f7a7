import { defineModule, DesignError, input, instance, lit, output, wire, type Module } from "../../../sim/index.ts";
import { ngOptions, smallOptions, type ZpuNgOptions, type ZpuSmallOptions } from "../cpu/options.ts";
import { zpuNg } from "../ng/core.ts";
import { zpuSmall } from "../small/core.ts";
import { agathe } from "./agathe.ts";
import type { ZpuSystem } from "./description.ts";
import { ioBlock, systemPins } from "./io-block.ts";
import { progressMonitor } from "./progress.ts";
import { dualPortRam } from "./ram.ts";

/** The options of `zpu`. */
export interface ZpuOptions extends ZpuSmallOptions, ZpuNgOptions {
  /** `small` by default. */
  readonly core?: "small" | "ng";
  /** `agathe` by default. */
  readonly system?: ZpuSystem;
  /** The first words of the RAM. */
  readonly program?: ArrayLike<number>;
}

const portsOf = (system: ZpuSystem) => ({ clk: input(1), rst: input(1), breakpoint: output(1), ...systemPins(system) });

/** The ports of `zpu`. */
export type ZpuPorts = ReturnType<typeof portsOf>;

/** The size of the RAM, with the options checked. */
export function ramBytesOf(options: ZpuOptions): number {
  const { core = "small" } = options;
  if (core !== "small" && core !== "ng")
    throw new DesignError(`the core of a ZPU system must be "small" or "ng", but is ${JSON.stringify(core)}.`);
  if (core === "small" && options.stackBytes !== undefined)
    throw new DesignError("stackBytes is for ZPUng: the small core has its stack in the RAM.");
  if (core === "ng" && options.nestedInterrupts)
    throw new DesignError("nestedInterrupts is for the small core: ZPUng nests by priority.");
  return (core === "ng" ? ngOptions(options) : smallOptions(options)).ramBytes;
}

/** A MaSoCist system: a ZPU, its RAM, and the units of a description. */
export function zpu(options: ZpuOptions = {}): Module<ZpuPorts> {
  const { core, system = agathe, program = [] } = options;
  const ramBytes = ramBytesOf(options);
  if (program.length > ramBytes / 4)
    throw new DesignError(`the program has ${program.length} words, but the RAM holds ${ramBytes / 4}.`);

  return defineModule("zpu", portsOf(system), ({ clk, rst, breakpoint, ...pins }) => {
    const { code, data } = instance("ram", dualPortRam(ramBytes, program), { clk });
    const io = instance("io", ioBlock(system, core === "ng" ? 1 : 0), { clk, rst, ...pins });
    const { interrupt, override, vector, acknowledge, rearm } = io;
    const shared = { clk, rst: io.cpu_reset, code, data, io: io.cpu, interrupt, breakpoint };
    const small = core === "ng" ? undefined : instance("cpu", zpuSmall(options), { ...shared, spent: io.spent });
    const cpu = small ?? instance("cpu", zpuNg(options), { ...shared, override, vector, acknowledge, rearm });
    for (const unused of small === undefined ? [io.spent] : [acknowledge, rearm]) unused.assign(0);

    // For testbenches. An idle program can be woken only by a byte on a serial line, and a halted one by no unit.
    const { spinning } = instance("progress", progressMonitor, { clk, rst, trace: cpu.trace });
    const deaf = small?.serving.and(small.trace.interrupted.not()) ?? lit(1, 0);
    const idle = wire("idle", spinning.and(deaf.or(io.armed.not())));
    wire("halted", idle.and(deaf.or(io.listening.not())));
  });
}

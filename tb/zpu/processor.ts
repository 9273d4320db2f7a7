import { agathe, zpu, type ZpuOptions, type ZpuPorts, type ZpuSystem } from "../../rtl/zpu/index.ts";
import { unitsOf } from "../../rtl/zpu/system/io-block.ts";
import { ramBytesOf } from "../../rtl/zpu/system/soc.ts";
import { InputError, type Dut, type Simulation } from "../../sim/index.ts";
import type { Processor, ProcessorSetup } from "../core.ts";
import type { SerialTaps } from "../harness/taps.ts";
import { disassembleZpu } from "../models/zpu/opcodes.ts";
import { elfMachines } from "../software/images/elf.ts";
import { fitImage } from "../software/images/fit.ts";
import { assembleZpuFile } from "./assembler.ts";
import { readDevdesc } from "./devdesc/read.ts";
import { tapEvents } from "./events.ts";

const flags = {
  cpu: { help: "the small core, or the pipelined ZPUng (default: small)", choices: ["small", "ng"] },
  system: { help: "a devdesc XML file that describes the units (default: agathe)", argument: "file" },
  "ram-kb": { help: "the size of the RAM, a power of two (default: 32, or 16 for ng)", argument: "n" },
  "stack-bytes": { help: "the size of ZPUng's stack memory, a power of two (default: 512)", argument: "n" },
  "nested-interrupts": { help: "an interrupt may break into a handler of the small core, as in the original" },
};

function sizeOf({ flags = {} }: ProcessorSetup, flag: string, least: number, most: number): number | undefined {
  const text = flags[flag];
  if (text === undefined) return undefined;
  const size = Number(text);
  if (Number.isInteger(size) && Number.isInteger(Math.log2(size)) && size >= least && size <= most) return size;
  throw new InputError(`--${flag} must be a power of two from ${least} to ${most}, but is ${JSON.stringify(text)}.`);
}

const systemOf = ({ flags = {} }: ProcessorSetup): ZpuSystem =>
  typeof flags.system === "string" ? readDevdesc(flags.system) : agathe;

function optionsOf(setup: ProcessorSetup): ZpuOptions {
  const { image, flags = {} } = setup;
  const [core, other, stray] =
    flags.cpu === "ng" ? (["ng", "small", "nested-interrupts"] as const) : (["small", "ng", "stack-bytes"] as const);
  if (flags[stray] !== undefined) throw new InputError(`--${stray} is only for --cpu ${other}.`);
  const kilobytes = sizeOf(setup, "ram-kb", 2, core === "ng" ? 16 : 32);
  const ramBytes = ramBytesOf({ core, ramBytes: kilobytes && 1024 * kilobytes });
  return {
    core,
    ramBytes,
    stackBytes: sizeOf(setup, "stack-bytes", 256, ramBytes),
    nestedInterrupts: flags["nested-interrupts"] === true,
    system: systemOf(setup),
    program: fitImage(image, { RAM: { base: 0, size: ramBytes } }, 4).RAM,
  };
}

function tapSerial(sim: Simulation, dut: Dut<ZpuPorts>, system: ZpuSystem): SerialTaps | undefined {
  const unit = unitsOf(system, "uart").at(0);
  if (unit === undefined) return undefined;
  const probe = (name: string) => sim.probe(`io.${unit.name}.${name}`);
  const [divider, sending] = ["control_clkdiv", "status_txbusy"].map((name) => probe(`${unit.map.name}_${name}`));
  const [polled, listening, crowded, reset] = ["polled", "listening", "rx_fifo.write_almost_full", "receiver.rst"].map(
    probe,
  );
  const idle = sim.probe("idle");
  return {
    ...dut.uart[0],
    format: () => ({ bitCycles: 16 * (divider.get() + 1) }),
    isSending: () => sending.get() === 1,
    canReceive: () => polled.get() + listening.get() > 0 && crowded.get() + reset.get() === 0,
    awaitsInput: () => idle.get() === 1,
  };
}

/** The `zpu` system at 50 MHz, for `runProgram` and `loadProgram`. */
export const zpuProcessor: Processor<ZpuPorts> = {
  target: { name: "zpu", wordBytes: 4, byteOrder: "big", elfMachine: elfMachines.zpu },
  frequency: "50MHz",
  flags,
  system: (setup) => zpu(optionsOf(setup)),
  tap(sim, dut, setup) {
    for (const { rx } of dut.uart) rx.set(1);
    return {
      clk: dut.clk,
      rst: dut.rst,
      port: dut.port_out,
      portWrite: sim.probe("io.port_write"),
      halted: sim.probe("halted"),
      retired: sim.probe("progress.retired"),
      events: tapEvents(sim, "cpu."),
      serial: tapSerial(sim, dut, systemOf(setup)),
    };
  },
  disassemble: disassembleZpu,
  instructionBytes: 1,
  assemble: assembleZpuFile,
};

import { fileURLToPath } from "node:url";
import { rv32, type Rv32Options, type Rv32Ports } from "../../rtl/rv32/index.ts";
import { baseOf } from "../../rtl/rv32/memory-map.ts";
import { configure } from "../../rtl/rv32/options.ts";
import { InputError, type Dut, type Simulation } from "../../sim/index.ts";
import type { Processor, ProcessorSetup } from "../core.ts";
import type { SerialTaps } from "../harness/taps.ts";
import { disassembleRv32 } from "../models/rv32/disassemble.ts";
import { fitImage } from "../software/images/fit.ts";
import type { ImageTarget } from "../software/images/image.ts";
import { loadImage } from "../software/images/load.ts";
import { tapEvents } from "./events.ts";

const target: ImageTarget = { name: "rv32", wordBytes: 4, byteOrder: "little", elfMachine: 243 };

export const firmwarePath = (name: string): string => fileURLToPath(new URL(`firmware/${name}`, import.meta.url));

/** The words of the boot ROM that uploads S-records and has a monitor, for the option `bootRom` of `rv32`. */
export function rv32Bootloader(): number[] {
  const region = { base: baseOf("boot"), size: configure({}).bootRomBytes };
  return fitImage(loadImage(firmwarePath("bootloader.elf"), target), { boot: region }, 4).boot;
}

const flags = {
  isa: { help: "the instruction set (default: rv32im)", choices: ["rv32im", "rv32i", "rv32em", "rv32e"] },
  divider: { help: "18 or 34 cycles a division (default: radix4)", choices: ["radix4", "radix2"] },
  "direct-traps": { help: "leave out the vectored mode of mtvec" },
  "original-mret": { help: "MRET steps over ECALL and EBREAK, as the original's does" },
  "rom-kb": { help: "the size of the ROM, a power of two (default: 64)", argument: "n" },
  "ram-kb": { help: "the size of the RAM, a power of two (default: 32)", argument: "n" },
};

function bytesOf(flag: string, kilobytes: string | true | undefined): number | undefined {
  if (kilobytes === undefined) return undefined;
  const power = Math.log2(Number(kilobytes));
  if (Number.isInteger(power) && power >= 0 && power <= 14) return 1024 * 2 ** power;
  throw new InputError(`--${flag} must be a power of two from 1 to 16384, but is ${JSON.stringify(kilobytes)}.`);
}

function optionsOf({ image, boot, flags = {} }: ProcessorSetup): Rv32Options {
  const isa = String(flags.isa ?? "rv32im");
  const options: Rv32Options = {
    registers: isa.startsWith("rv32e") ? 16 : 32,
    multiplyDivide: isa.endsWith("m"),
    dividerRadix: flags.divider === "radix2" ? 2 : 4,
    vectored: flags["direct-traps"] !== true,
    originalMret: flags["original-mret"] === true,
    romBytes: bytesOf("rom-kb", flags["rom-kb"]),
    ramBytes: bytesOf("ram-kb", flags["ram-kb"]),
    bootRom: boot ? rv32Bootloader() : undefined,
  };
  const { romBytes, ramBytes } = configure(options);
  const memories = { ROM: { base: baseOf("rom"), size: romBytes }, RAM: { base: baseOf("ram"), size: ramBytes } };
  const { ROM: program, RAM: data } = fitImage(image, memories, 4);
  return { ...options, program, data };
}

function tapSerial(sim: Simulation, { uart1 }: Dut<Rv32Ports>): SerialTaps {
  const names = ["baud", "ctrl_size", "ctrl_parity", "ctrl_odd", "ctrl_sp", "stat_rc"];
  const [baud, size, parity, odd, twoStopBits, received] = names.map((name) => sim.probe(`io.uart1.uart1_${name}`));
  const [sending, idle] = [sim.probe("io.uart1.transmitter.busy"), sim.probe("idle")];
  return {
    ...uart1,
    format: () => ({
      bitCycles: baud.get() + 1,
      dataBits: [8, 8, 9, 7][size.get()],
      parity: parity.get() === 0 ? "none" : odd.get() === 1 ? "odd" : "even",
      stopBits: twoStopBits.get() === 1 ? 2 : 1,
    }),
    isSending: () => sending.get() === 1,
    canReceive: () => baud.get() > 0 && received.get() === 0,
    awaitsInput: () => idle.get() === 1,
  };
}

/** The `rv32` microcontroller at 50 MHz, for `runProgram` and `loadProgram`. */
export const rv32Processor: Processor<Rv32Ports> = {
  target,
  frequency: "50MHz",
  hasBootRom: true,
  flags,
  system: (setup) => rv32(optionsOf(setup)),
  tap: (sim, dut) => ({
    clk: dut.clk,
    rst: dut.rst,
    port: dut.port_out,
    portWrite: sim.probe("portWrite"),
    halted: sim.probe("halted"),
    retired: sim.probe("cpu.progress.retired"),
    events: tapEvents(sim),
    serial: tapSerial(sim, dut),
  }),
  disassemble: disassembleRv32,
};

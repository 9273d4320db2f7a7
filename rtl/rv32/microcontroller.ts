import { defineModule, input, instance, wire, type Module } from "../../sim/index.ts";
import { cpu } from "./cpu/cpu.ts";
import { ioBlock, pins } from "./io/io.ts";
import { codeMemory, dataMemory } from "./memories.ts";
import { baseOf } from "./memory-map.ts";
import { configure, type Rv32Options } from "./options.ts";
import { addressDecoder, instructionRouter } from "./routers.ts";

const ports = { clk: input(1), rst: input(1), ...pins };

/** The ports of `rv32`. */
export type Rv32Ports = typeof ports;

/** The THUAS microcontroller: a three-stage RV32IM processor with its memories and peripherals. */
export function rv32(options: Rv32Options = {}): Module<Rv32Ports> {
  const config = configure(options);
  const { program, bootRom, romBytes, ramBytes, bootRomBytes, clockMHz } = config;
  const hasBootRom = bootRom !== undefined;

  return defineModule("rv32", ports, ({ clk, rst, ...outside }) => {
    const core = instance("cpu", cpu(config, baseOf(hasBootRom ? "boot" : "rom")), { clk, rst });
    const code = instance("instructionRouter", instructionRouter(hasBootRom), { clk, cpu: core.code });
    const data = instance("addressDecoder", addressDecoder(hasBootRom), { clk, cpu: core.data });

    instance("rom", codeMemory("rv32_rom", romBytes, program, hasBootRom), { clk, code: code.rom, data: data.rom });
    instance("ram", dataMemory(ramBytes, config.data), { clk, data: data.ram });
    if (hasBootRom) {
      const boot = codeMemory("rv32_boot_rom", bootRomBytes, bootRom, false);
      instance("bootRom", boot, { clk, code: code.boot, data: data.boot });
    } else {
      for (const port of [code.boot, data.boot]) port.readData.assign(0);
    }

    const { time, timerInterrupt, localInterrupts, enabled, spinning } = core;
    const toCpu = { time, timerInterrupt, localInterrupts };
    const { armed, listening } = instance("io", ioBlock(clockMHz), { clk, rst, data: data.io, ...outside, ...toCpu });

    // For testbenches: only a byte on the serial line could still wake the program; nothing could.
    const idle = wire("idle", spinning.and(enabled.pack().and(armed.pack()).eq(0)));
    wire("halted", idle.and(enabled.local.and(listening).not()));
  });
}

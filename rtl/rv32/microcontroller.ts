import { defineModule, input, instance, mux, wire, type Module } from "../../sim/index.ts";
import { cpu } from "./cpu/cpu.ts";
import { ioBlock, peripherals, pins } from "./io/io.ts";
import { codeMemory, dataMemory } from "./memories.ts";
import { baseOf } from "./memory-map.ts";
import { configure, type Rv32Options } from "./options.ts";
import { addressDecoder, instructionRouter } from "./routers.ts";

const ports = { clk: input(1), rst: input(1), ...pins };
const portOffset = peripherals.gpioa.offset + peripherals.gpioa.map.table.pout.offset;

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

    // For testbenches. An idle program can be woken only by a byte on the serial line, and a halted one by nothing.
    const idle = wire("idle", mux(spinning, enabled.pack().and(armed.pack()).eq(0), 0));
    wire("halted", mux(idle, enabled.local.and(listening).not(), 0));
    wire("portWrite", mux(data.io.address.slice(7, 0).eq(portOffset), data.io.write, 0));
  });
}

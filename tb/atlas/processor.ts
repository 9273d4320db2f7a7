import { fileURLToPath } from "node:url";
import { atlas, atlasExampleCoprocessor, type AtlasOptions, type AtlasPorts } from "../../rtl/atlas/index.ts";
import { bootRomBytes } from "../../rtl/atlas/memories.ts";
import { configure } from "../../rtl/atlas/options.ts";
import { DesignError, InputError, type Dut, type Simulation } from "../../sim/index.ts";
import type { Processor, ProcessorSetup } from "../core.ts";
import type { SerialTaps, Taps } from "../harness/taps.ts";
import { spiEeprom } from "../models/spi-eeprom.ts";
import { assembleFile } from "../software/assembler/assemble.ts";
import { fitImage } from "../software/images/fit.ts";
import { quote, type Image } from "../software/images/image.ts";
import { atlasInstructionSet } from "./assembler/instruction-set.ts";
import { atlasBootImage, unwrapBootImage } from "./boot-image.ts";
import { disassembleAtlas } from "./disassemble.ts";
import { tapEvents } from "./events.ts";

export const firmwarePath = (name: string): string => fileURLToPath(new URL(`firmware/${name}`, import.meta.url));

const assemble = (path: string): Image => assembleFile(path, atlasInstructionSet);

/** The words of the boot ROM that loads from the UART or an SPI EEPROM and has a console, for the option `bootRom`. */
export const atlasBootloader = (): number[] =>
  fitImage(assemble(firmwarePath("bootloader.asm")), { ROM: { base: 0, size: bootRomBytes } }, 2).ROM;

/** In the order of their codes on `sys_in`. */
const bootSources = ["console", "uart", "eeprom", "memory"];

const flags = {
  "boot-from": { help: "the boot switches (default: memory with an image, else console)", choices: bootSources },
  pages: { help: "the number of RAM pages, a power of two (default: 4)", argument: "n" },
  "page-bytes": { help: "the size of a page, a power of two (default: 4096)", argument: "n" },
  "clock-hz": {
    help: "the clock that software is told of; it sets the ROM's baud rate (default: 50e6)",
    argument: "n",
  },
  coprocessor: { help: "put the example coprocessor in slot 0" },
};

function bootSourceOf({ image, boot, flags = {} }: ProcessorSetup): string | undefined {
  const given = flags["boot-from"];
  if (given !== undefined && !boot) throw new InputError("--boot-from needs --boot.");
  return boot ? String(given ?? (image === undefined ? "console" : "memory")) : undefined;
}

function sizesOf({ flags = {} }: ProcessorSetup): ReturnType<typeof configure> {
  function numberOf(flag: string): number | undefined {
    const text = flags[flag];
    if (text === undefined || Number.isInteger(Number(text))) return text === undefined ? undefined : Number(text);
    throw new InputError(`--${flag} must be a whole number, but is ${quote(String(text))}.`);
  }
  try {
    return configure({ pages: numberOf("pages"), pageBytes: numberOf("page-bytes"), clockHz: numberOf("clock-hz") });
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    const asFlag = (_: string, name: string): string => `--${name.replace(/[A-Z]/, "-$&").toLowerCase()}`;
    throw new InputError(error.message.replace(/^.*the option (\w+) of atlas/s, asFlag));
  }
}

function optionsOf(setup: ProcessorSetup): AtlasOptions {
  const sizes = sizesOf(setup);
  const image = bootSourceOf(setup) === "eeprom" ? undefined : setup.image;
  return {
    ...sizes,
    program: fitImage(image, { RAM: { base: 0, size: sizes.pages * sizes.pageBytes } }, 2).RAM,
    bootRom: setup.boot ? atlasBootloader() : undefined,
    coprocessor: setup.flags?.coprocessor === true ? atlasExampleCoprocessor : undefined,
  };
}

function tapSerial(sim: Simulation, { uart }: Dut<AtlasPorts>): SerialTaps {
  const names = ["uart_uart_prsc", "enabled", "ready", "busy"];
  const [prescaler, enabled, ready, busy] = names.map((name) => sim.probe(`core.system.uart.${name}`));
  const idle = sim.probe("core.idle");
  return {
    ...uart,
    format: () => ({ bitCycles: prescaler.get() + 1 }),
    isSending: () => busy.get() === 1,
    canReceive: () => enabled.get() === 1 && prescaler.get() > 0 && ready.get() === 0,
    awaitsInput: () => idle.get() === 1,
  };
}

function tap(sim: Simulation, dut: Dut<AtlasPorts>, setup: ProcessorSetup): Taps {
  const source = bootSourceOf(setup);
  if (source !== undefined) {
    dut.sys_in.set(bootSources.indexOf(source));
    const stored = source === "eeprom" && setup.image ? atlasBootImage(setup.image, { medium: "eeprom" }) : [];
    spiEeprom(sim, dut.spi[0], { contents: stored });
  }
  return {
    clk: dut.clk,
    rst: dut.rst,
    port: dut.port_out,
    portWrite: sim.probe("core.system.parallel.written"),
    halted: sim.probe("core.halted"),
    retired: sim.probe("core.cpu.progress.retired"),
    events: tapEvents(sim),
    serial: tapSerial(sim, dut),
  };
}

/** The `atlas` base system at 50 MHz, for `runProgram` and `loadProgram`. */
export const atlasProcessor: Processor<AtlasPorts> = {
  target: { name: "atlas", wordBytes: 2, byteOrder: "big", unwrap: unwrapBootImage },
  frequency: "50MHz",
  hasBootRom: true,
  flags,
  system: (setup) => atlas(optionsOf(setup)),
  tap,
  disassemble: disassembleAtlas,
  assemble,
  binary: (image) => atlasBootImage(image),
};

import { fileURLToPath } from "node:url";
import { stormSystem, type StormCacheShape, type StormSystemPorts } from "../../rtl/storm/index.ts";
import { defaultRamBytes } from "../../rtl/storm/system.ts";
import { InputError } from "../../sim/index.ts";
import type { Processor, ProcessorSetup } from "../core.ts";
import type { EventTap } from "../harness/events.ts";
import { disassembleArm } from "../models/arm/disassemble.ts";
import { fitImage } from "../software/images/fit.ts";
import { tapStormEvents } from "./events.ts";

export const firmwarePath = (name: string): string => fileURLToPath(new URL(`firmware/${name}`, import.meta.url));

const flags = {
  icache: { help: "the instruction cache, as pages x words a page (default: 4x16)", argument: "PxW" },
  dcache: { help: "the data cache, as pages x words a page (default: 4x4)", argument: "PxW" },
};

function shapeOf(flag: keyof typeof flags, setup: ProcessorSetup): StormCacheShape | undefined {
  const text = setup.flags?.[flag];
  if (text === undefined) return undefined;
  const [, pages, pageWords] = /^(1|2|4|8|16|32|64)x(1|2|4|8|16|32|64|128)$/i.exec(String(text)) ?? [];
  if (pages !== undefined) return { pages: Number(pages), pageWords: Number(pageWords) };
  throw new InputError(`--${flag} must be two powers of two from 1x1 to 64x128, but is ${JSON.stringify(text)}.`);
}

/** Leaves out a status register that is as it was, which keeps a trace readable. */
function withoutRepeats(tap: EventTap): EventTap {
  let before: Readonly<Record<string, number | undefined>> = {};
  const read: EventTap["read"] = () =>
    tap.read().map((event) => {
      const { cpsr, spsr } = event.effects ?? {};
      const hasSaved = cpsr !== undefined && (cpsr & 0x1f) !== 0x10;
      const changes = {
        cpsr: cpsr === before.cpsr ? undefined : cpsr,
        spsr: hasSaved && spsr !== before.spsr ? spsr : undefined,
      };
      before = { cpsr, spsr };
      return { ...event, effects: { ...event.effects, ...changes } };
    });
  return { ...tap, read };
}

/** STORM's demo system at 50 MHz, for `runProgram` and `loadProgram`. It is big-endian unless an ELF file is not. */
export const stormProcessor: Processor<StormSystemPorts> = {
  target: { name: "storm", wordBytes: 4, byteOrder: "big", eitherOrder: true, elfMachine: 40 },
  frequency: "50MHz",
  flags,
  system: (setup) =>
    stormSystem({
      program: fitImage(setup.image, { RAM: { base: 0, size: defaultRamBytes } }, 4).RAM,
      byteOrder: setup.image?.byteOrder,
      instructionCache: shapeOf("icache", setup),
      dataCache: shapeOf("dcache", setup),
    }),
  tap: (sim, dut) => ({
    clk: dut.clk,
    rst: dut.rst,
    port: dut.port_out,
    portWrite: sim.probe("parallel.written"),
    halted: sim.probe("processor.core.cpu.progress.spinning"),
    retired: sim.probe("processor.core.cpu.progress.retired"),
    events: withoutRepeats(tapStormEvents(sim, "processor.core")),
  }),
  disassemble: disassembleArm,
};

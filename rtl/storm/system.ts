import {
  clocked,
  defineModule,
  DesignError,
  flip,
  input,
  instance,
  output,
  wire,
  type Module,
} from "../../sim/index.ts";
import { registerMap } from "../lib/registers/map.ts";
import { clockPorts, wishbone } from "../lib/wishbone/bundle.ts";
import { wishboneDecoder } from "../lib/wishbone/decoder.ts";
import { wishboneRam } from "../lib/wishbone/ram.ts";
import { wishboneRegisters } from "../lib/wishbone/registers.ts";
import { checkPowerOfTwo, type StormOptions } from "./options.ts";
import { stormWishbone } from "./wishbone.ts";

/** The options of `stormSystem`. Its caches have 4 pages by default: of 16 instructions, and of 4 data words. */
export interface StormSystemOptions extends Omit<StormOptions, "ioWindow"> {
  /** A power of two from 1 KiB to 16 MiB; 64 KiB by default. */
  readonly ramBytes?: number;
  /** The first words of the RAM. */
  readonly program?: readonly number[];
}

export const defaultRamBytes = 0x1_0000;

const parallelMap = registerMap(
  "parallel",
  { width: 32 },
  { output: { offset: 0 }, input: { offset: 4, access: "ro" } },
);
const pins = { port_out: output(32), port_in: input(32, { default: 0 }) };

const parallelPort = defineModule("storm_parallel_port", { ...clockPorts(), wb: flip(wishbone()), ...pins }, (io) => {
  const clocking = { clock: io.clk, reset: io.rst };
  const { regs, applyBus } = wishboneRegisters(parallelMap, io.wb, { ...clocking, pipelined: true });
  io.port_out.assign(regs.output.value);
  regs.input.value.assign(io.port_in);
  wire("written", regs.output.isWritten);
  clocked(clocking, applyBus);
});

const ports = { ...clockPorts(), irq: input(1, { default: 0 }), fiq: input(1, { default: 0 }), ...pins };

/** The ports of `stormSystem`. */
export type StormSystemPorts = typeof ports;

/** The demo system: STORM, RAM at 0, and a parallel port with its output at 0xFFFFE020 and its input at 0xFFFFE024. */
export function stormSystem(options: StormSystemOptions = {}): Module<StormSystemPorts> {
  const { ramBytes = defaultRamBytes, program = [] } = options;
  const { instructionCache = { pages: 4, pageWords: 16 }, dataCache = { pages: 4, pageWords: 4 } } = options;
  checkPowerOfTwo("ramBytes", ramBytes, 2 ** 10, 2 ** 24);
  if (4 * program.length > ramBytes)
    throw new DesignError(`the program must fit in the ${ramBytes} bytes of RAM, but has ${4 * program.length}.`);
  const processor = stormWishbone({ ...options, instructionCache, dataCache });
  const regions = { ram: { base: 0, size: ramBytes }, parallel: { base: 0xffff_e020, size: 8 } };
  return defineModule("storm", ports, ({ clk, rst, irq, fiq, port_out, port_in }) => {
    const { wb } = instance("processor", processor, { clk, rst, irq, fiq });
    const { slaves } = instance("decoder", wishboneDecoder({ regions, pipelined: true }), { clk, rst, master: wb });
    instance("ram", wishboneRam({ size: ramBytes, init: program, pipelined: true }), { clk, rst, wb: slaves.ram });
    instance("parallel", parallelPort, { clk, rst, wb: slaves.parallel, port_out, port_in });
  });
}

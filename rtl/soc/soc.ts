import { cat, defineModule, DesignError, inout, input, instance, output, wire } from "../../sim/index.ts";
import { wishboneRam } from "../lib/buses.ts";
import { resetSynchroniser } from "../lib/fifos.ts";
import { lzrw1Wishbone } from "../lzrw1/index.ts";
import { pciBridge, pciBusPorts } from "../pci/index.ts";
import { sgdmaWithMemories } from "../sgdma/index.ts";
import { stormWishbone } from "../storm/index.ts";
import { cardPins, cardPort } from "./card-port.ts";
import { fabric } from "./fabric.ts";
import { dmaOptions, pciRegistersBase, socRegions } from "./memory-map.ts";
import { sdramPins, sdramPort } from "./sdram-port.ts";
import { uart } from "./uart.ts";

/** The options of `soc`. */
export interface SocOptions {
  /** The first words of the boot RAM: a little-endian program for STORM. */
  readonly program?: readonly number[];
}

const ports = {
  clk: input(1),
  rst: input(1),
  /** For the firmware to read. */
  straps: input(8, { default: 0 }),
  /** For the firmware to write. */
  status: output(8),
  uart: { rx: input(1, { default: 1 }), tx: output(1) },
  sdram_clk: input(1),
  sdr: sdramPins,
  sd_base_clk: input(1),
  sd: cardPins,
  pci: { clk: input(1), gntn: input(1), reqn: inout(1, { pull: "up" }), ...pciBusPorts() },
};

/** STORM, boot RAM, SDRAM, an SD controller, DMA, an LZRW1 encoder, a PCI host bridge and a UART, on four clocks. */
export function soc({ program = [] }: SocOptions = {}) {
  const { size } = socRegions.ram;
  if (4 * program.length > size)
    throw new DesignError(`the program must fit in the ${size} bytes of boot RAM, but has ${4 * program.length}.`);
  const processor = stormWishbone({
    byteOrder: "little",
    instructionCache: { pages: 8, pageWords: 16 },
    dataCache: { pages: 4, pageWords: 4 },
    ioWindow: { first: socRegions.pci.base, last: 0xffff_ffff },
  });

  return defineModule("soc", ports, ({ clk, sdram_clk, sdr, ...io }) => {
    const rst = instance("reset", resetSynchroniser(), { clk, rst: io.rst }).rst_out;
    const { masters, slaves } = instance("fabric", fabric, { clk, rst });
    const cpu = instance("cpu", processor, { clk, rst, wb: masters.cpu });
    instance("ram", wishboneRam({ size, init: program }), { clk, rst, wb: slaves.ram });
    instance("sdram", sdramPort, { clk, rst, sdram_clk, sdr, wb: slaves.sdram });
    const serial = instance("serial", uart, { clk, rst, ...io.uart, wb: slaves.uart });
    const card = instance("card", cardPort, {
      clk,
      rst,
      base_clk: io.sd_base_clk,
      card: io.sd,
      slave: slaves.sd,
      master: masters.sd,
    });
    const dma = instance("dma", sgdmaWithMemories(dmaOptions), { clk, rst, slave: slaves.dma, masters: [masters.dma] });
    const encoder = instance("encoder", lzrw1Wishbone, { clk, rst, slave: slaves.encoder, master: masters.encoder });
    const bridge = instance("bridge", pciBridge({ configurationBase: pciRegistersBase }), {
      wb: { clk_i: clk, rst_i: rst },
      wbs: slaves.pci,
      wbm: masters.pci,
      pci: io.pci,
    });

    // STORM's own port is the interrupt controller: the lines come in on its low byte, and their mask goes out above.
    const lines = wire(
      "lines",
      cat(serial.irq, bridge.wb.int_o, encoder.irq, dma.error, dma.event, card.fault, card.int_data, card.int_cmd),
    );
    cpu.port_in.assign(cat(io.straps, lines));
    cpu.irq.assign(lines.and(cpu.port_out.slice(15, 8)).any());
    io.status.assign(cpu.port_out.slice(7, 0));
  });
}

import { defineModule, flip, input, instance } from "../../sim/index.ts";
import { wishbone, wishboneArbiter, wishboneDecoder, wishbonePipelinedToClassic } from "../lib/buses.ts";
import { socRegions } from "./memory-map.ts";
import { repeater } from "./repeater.ts";

const decoder = wishboneDecoder({ regions: socRegions });
const master = flip(wishbone());
const ports = {
  clk: input(1),
  rst: input(1),
  /** `cpu` is pipelined, and every other bus is classic. */
  masters: { cpu: master, sd: master, dma: master, encoder: master, pci: master },
  slaves: decoder.ports.slaves,
};

/** One shared bus, which five masters take in turn. */
export const fabric = defineModule("soc_fabric", ports, ({ clk, rst, masters, slaves }) => {
  const cpu = instance("cpu_adapter", wishbonePipelinedToClassic(), { clk, rst, master: masters.cpu }).slave;
  const arbiter = instance("arbiter", wishboneArbiter({ masters: 5 }), {
    clk,
    rst,
    masters: [
      // PCI may ask for any number of retries. STORM and the SD controller take none, and the DMA 15.
      instance("cpu_repeater", repeater, { clk, rst, master: cpu }).slave,
      instance("sd_repeater", repeater, { clk, rst, master: masters.sd }).slave,
      instance("dma_repeater", repeater, { clk, rst, master: masters.dma }).slave,
      masters.encoder,
      masters.pci,
    ],
  });
  instance("decoder", decoder, { clk, rst, master: arbiter.slave, slaves });
});

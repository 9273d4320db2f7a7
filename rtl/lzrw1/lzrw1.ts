import { cat, defineModule, input, instance, lit, output } from "../../sim/index.ts";
import { clockPorts } from "../lib/wishbone/bundle.ts";
import { lzrw1Wishbone } from "./encoder.ts";

const ports = {
  ...clockPorts(),

  slcycxsi: input(1),
  slstbxsi: input(1),
  slwexsi: input(1),
  slselxdi: input(4),
  /** Bits 4:2 of the byte address. */
  sladrxdi: input(3),
  sldatxdi: input(32),
  sldatxdo: output(32),
  slackxso: output(1),
  slerrxso: output(1),
  intxso: output(1),

  macycxso: output(1),
  mastbxso: output(1),
  mawexso: output(1),
  maselxdo: output(4),
  maadrxdo: output(32),
  madatxdo: output(32),
  /** Unused: the DMA unit only writes. */
  madatxdi: input(32, { default: 0 }),
  maackxsi: input(1),
  maerrxsi: input(1, { default: 0 }),
};

/** The LZRW1 encoder, with the port names of its datasheet. */
export const lzrw1 = defineModule("lzrw1", ports, (io) => {
  instance("core", lzrw1Wishbone, {
    clk: io.clk,
    rst: io.rst,
    irq: io.intxso,
    slave: {
      cyc: io.slcycxsi,
      stb: io.slstbxsi,
      we: io.slwexsi,
      sel: io.slselxdi,
      adr: cat(io.sladrxdi, lit(2, 0)).zext(32),
      dat_w: io.sldatxdi,
      dat_r: io.sldatxdo,
      ack: io.slackxso,
      err: io.slerrxso,
    },
    master: {
      cyc: io.macycxso,
      stb: io.mastbxso,
      we: io.mawexso,
      sel: io.maselxdo,
      adr: io.maadrxdo,
      dat_w: io.madatxdo,
      dat_r: io.madatxdi,
      ack: io.maackxsi,
      err: io.maerrxsi,
    },
  });
});

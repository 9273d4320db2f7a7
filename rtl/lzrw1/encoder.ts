import { defineModule, flip, instance, output } from "../../sim/index.ts";
import { clockPorts, wishbone } from "../lib/wishbone/bundle.ts";
import { compressor } from "./compressor.ts";
import { dma } from "./dma.ts";
import { inputFifo } from "./input-fifo.ts";
import { outputFifo } from "./output-fifo.ts";
import { slave } from "./slave.ts";
import { outputFifoLimit } from "./stages.ts";

const ports = { ...clockPorts(), slave: flip(wishbone()), master: wishbone(), irq: output(1) };

/** The LZRW1 encoder with Wishbone bundles, for a system: `slave` has the registers, and `master` is the DMA unit. */
export const lzrw1Wishbone = defineModule("lzrw1_wishbone", ports, (io) => {
  const { clk } = io;
  const registers = instance("registers", slave, { clk, rst: io.rst, wb: io.slave, irq: io.irq });
  const rst = registers.clear;
  const source = instance("input_fifo", inputFifo, {
    clk,
    rst,
    write: registers.push,
    word: io.slave.dat_w,
    level: registers.input_level,
  });
  const sink = instance("output_fifo", outputFifo, { clk, rst, level: registers.output_level });
  instance("compressor", compressor, {
    clk,
    rst,
    hold: sink.level.gt(outputFifoLimit),
    flushing: registers.flushing,
    fifo: { empty: source.level.eq(0), read: source.read, byte: source.byte },
    frame: sink.frame,
    done: registers.done,
  });
  const { control } = instance("dma", dma, {
    clk,
    rst,
    control: registers.dma,
    empty: sink.level.eq(0),
    byte: sink.byte,
    wb: io.master,
  });
  sink.read.assign(control.taken);
});

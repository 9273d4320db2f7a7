import { cat, defineModule, flip, input, instance, lit, mux, output, pick, wire } from "../../../sim/index.ts";
import { contextBus, coprocessorRequest, coprocessorSelect } from "../buses.ts";
import { interruptController } from "./interrupt-controller.ts";
import { lfsr } from "./lfsr.ts";
import { mmu } from "./mmu.ts";
import { parallel, parallelPins } from "./parallel.ts";
import { spi, spiPins } from "./spi.ts";
import { timer } from "./timer.ts";
import { uart } from "./uart.ts";
import { wishboneAdapter, wishbonePins } from "./wishbone.ts";

const ports = {
  clk: input(1),
  rst: input(1),
  ce: input(1),
  request: flip(coprocessorRequest),
  select: flip(coprocessorSelect),
  context: flip(contextBus),
  codePage: output(16),
  dataPage: output(16),
  serial: { rx: input(1), tx: output(1) },
  spiPins,
  parallelPins,
  wb: wishbonePins,
  irq: input(2),
  interrupt: output(1),
  /** For testbenches: a request is on its way without any help from outside; a received byte would make one. */
  armed: output(1),
  listening: output(1),
};

/** Coprocessor 1: the four modules, of which the low two bits of a coprocessor register choose one. */
export const systemCoprocessor = (resetPage: number, clockHz: number) =>
  defineModule("atlas_system_coprocessor", ports, (io) => {
    const { clk, rst, ce, context, codePage, dataPage } = io;
    const { transfer, write, command, writeData } = io.request;
    const { enable } = io.select;
    const code = command.slice(2, 0);
    const reads = transfer.and(write.not());
    const module = wire("module", mux(reads, command.slice(4, 3), command.slice(7, 6)));
    const address = cat(module, code, lit(1, 0));
    const unit = { clk, rst, bus: { address, read: enable.and(reads), write: enable.and(write), writeData } };

    const clock = instance("timer", timer, unit);
    const random = instance("lfsr", lfsr, unit);
    const pages = instance("mmu", mmu(resetPage, clockHz), { ...unit, ce, context, codePage, dataPage });
    const serial = instance("uart", uart, { ...unit, ...io.serial });
    const frames = instance("spi", spi, { ...unit, pins: io.spiPins });
    const pins = instance("parallel", parallel, { ...unit, pins: io.parallelPins });
    const start = enable.and(transfer.not(), module.eq(3), code.le(1));
    const adapter = instance("wishbone", wishboneAdapter, { ...unit, start, startsWrite: code.bit(0), wb: io.wb });

    const own = cat(pins.changed, frames.done, serial.busy.not(), serial.ready, adapter.interrupt, clock.match);
    const channels = cat(io.irq, own);
    const controller = instance("interrupts", interruptController, { ...unit, channels, request: io.interrupt });

    io.select.readData.assign(
      pick(module, [
        controller.readData.or(clock.readData, random.readData),
        pages.readData,
        serial.readData.or(frames.readData, pins.readData),
        adapter.readData,
      ]),
    );

    const working = cat(frames.busy, serial.busy, lit(1, 0), io.wb.cyc, clock.running);
    io.armed.assign(controller.active.or(controller.mask.slice(4, 0).and(working).any()));
    io.listening.assign(controller.mask.bit(2).and(serial.enabled));
  });

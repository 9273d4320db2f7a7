import { anyOf, clocked, defineModule, flip, input, mux, output, signal, when, wire } from "../../sim/index.ts";
import { registerBank } from "../lib/registers/bank.ts";
import { clockPorts, driveResponse, wishbone } from "../lib/wishbone/bundle.ts";
import { dmaControl } from "./dma.ts";
import { lzrw1Registers } from "./register-map.ts";

const ports = {
  ...clockPorts(),
  wb: flip(wishbone()),
  irq: output(1),
  /** The reset of every other unit: `rst` or the command. */
  clear: output(1),
  flushing: output(1, { init: 0 }),
  /** `wb.dat_w` is for the input FIFO. */
  push: output(1),
  input_level: input(12),
  output_level: input(11),
  /** The final header is on its way to the output FIFO. */
  done: input(1),
  dma: flip(dmaControl),
};

/** The Wishbone slave, which answers in the clock of the strobe, with the registers and the interrupt. */
export const slave = defineModule("lzrw1_slave", ports, (io) => {
  const { wb, dma } = io;
  const strobe = wire("strobe", wb.cyc.and(wb.stb));
  const access = wire("access", strobe.and(wb.sel.all()));
  const bus = { address: wb.adr, read: access.and(wb.we.not()), write: access.and(wb.we), writeData: wb.dat_w };
  const { regs, readData, applyBus } = registerBank(lzrw1Registers, bus);
  const { cfg_stat: status, command, fifo_len: levels } = regs;
  const [destination, length] = [regs.dma_dest.value, regs.dma_len.value];
  const landed = signal("landed", 1, { init: 0 });

  driveResponse(wb, { ack: access, err: strobe.and(access.not()), dat_r: mux(bus.read, readData, 0) });
  io.clear.assign(io.rst.or(command.reset));
  io.push.assign(regs.data_in.isWritten.and(io.flushing.not()));
  levels.input.assign(io.input_level.zext(16));
  levels.output.assign(io.output_level.zext(16));
  dma.destination.assign(destination);
  dma.increment.assign(status.inc_dest_adr);
  dma.enabled.assign(length.any());
  status.dma_busy.assign(length.any().or(dma.gathered.any()));
  const flags = ["in_fifo_empty", "in_fifo_full", "out_fifo_empty", "out_fifo_full", "dma_err", "core_done"] as const;
  io.irq.assign(anyOf(flags.map((flag) => status[flag].and(status[`ie_${flag}`]))));
  const fifos = [
    { level: levels.input, limits: regs.in_fifo_thr, empty: status.in_fifo_empty, full: status.in_fifo_full },
    { level: levels.output, limits: regs.out_fifo_thr, empty: status.out_fifo_empty, full: status.out_fifo_full },
  ];

  clocked({ clock: io.clk, reset: io.rst }, () => {
    when(dma.taken, () => length.assign(length.sub(1)));
    applyBus();
    when(status.dma_busy, () => destination.assign(destination));
    when(dma.written.and(status.inc_dest_adr), () => destination.assign(destination.add(dma.gathered.zext(32))));

    for (const { level, limits, empty, full } of fifos) {
      when(level.lt(limits.empty), () => empty.assign(1));
      when(level.ge(limits.full), () => full.assign(1));
      when(limits.isWritten.or(status.isWritten), () => [empty, full].forEach((flag) => flag.assign(0)));
    }
    // These two events happen once, so they win over a write in the same clock.
    when(status.isWritten, () => [status.dma_err, status.core_done].forEach((flag) => flag.assign(0)));
    when(dma.failed, () => {
      status.dma_err.assign(1);
      length.assign(0);
    });
    landed.assign(io.done);
    when(landed, () => status.core_done.assign(1));

    when(command.flush, () => io.flushing.assign(1));
    when(command.reset, () => [io.flushing, landed, status.core_done, length].forEach((value) => value.assign(0)));
  });
});

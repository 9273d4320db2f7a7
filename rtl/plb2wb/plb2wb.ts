import { defineModule, instance, signal, type Module } from "../../sim/index.ts";
import { resetSynchroniser } from "../lib/reset-synchroniser.ts";
import { addressUnit } from "./address-unit.ts";
import { buffers } from "./buffers.ts";
import { eventCollector } from "./event-collector.ts";
import { configOf, type Plb2wbOptions } from "./options.ts";
import { pipe } from "./pipe.ts";
import { plbRead } from "./plb-read.ts";
import { plbWrite } from "./plb-write.ts";
import { bridgePorts, type Plb2wbPorts } from "./ports.ts";
import { statusRegisters } from "./status-registers.ts";
import { masterBit } from "./transfer.ts";
import { wishboneMaster } from "./wishbone-master.ts";

/** A bridge that is a 32-bit slave on a PLB v4.6, and a master on a Wishbone bus with a clock of its own. */
export function plb2wb(options: Plb2wbOptions = {}): Module<Plb2wbPorts> {
  const config = configOf(options);
  const { dataWidth, masters } = config;
  return defineModule("plb2wb", bridgePorts(config), (io) => {
    const plb = { clk: io.splb_clk, rst: io.splb_rst };
    const wbClock = config.synchronous ? io.splb_clk : io.wb_clk_i;
    const clear = signal("clear", 1);
    const { jobs, writes, reads, events, commands } = buffers(config, plb.clk, wbClock, clear);

    const address = instance("address", addressUnit(config), {
      rst: plb.rst,
      pavalid: io.plb_pavalid,
      savalid: io.plb_savalid,
      address: io.plb_abus,
      rnw: io.plb_rnw,
      be: io.plb_be,
      size: io.plb_size,
      type: io.plb_type,
      master: io.plb_masterid.zext(4),
      addrack: io.sl_addrack,
      wait: io.sl_wait,
      jobs: { room: jobs.write.full.or(clear).not(), push: jobs.write.enable, job: jobs.write.data },
    });
    const piped = { ...plb, request: address.phase };
    const writePipe = instance("write_pipe", pipe, { ...piped, admission: address.write, prim: io.plb_wrprim });
    const readPipe = instance("read_pipe", pipe, { ...piped, clear, admission: address.read, prim: io.plb_rdprim });
    const write = instance("write", plbWrite, {
      ...plb,
      next: writePipe.machine,
      dack: io.sl_wrdack,
      comp: io.sl_wrcomp,
      bterm: io.sl_wrbterm,
      fifo: { full: writes.write.full, push: writes.write.enable },
    });
    const read = instance("read", plbRead, {
      ...plb,
      clear,
      next: readPipe.machine,
      pipelined: readPipe.occupied,
      dack: io.sl_rddack,
      comp: io.sl_rdcomp,
      bterm: io.sl_rdbterm,
      word_index: io.sl_rdwdaddr,
      fifo: {
        has_one: reads.read.empty.not(),
        has_two: reads.read.almost_empty.not(),
        head: reads.read.data,
        pop: reads.read.enable,
      },
    });
    instance("status", statusRegisters, {
      ...plb,
      clear,
      irq: io.plb2wb_irq,
      read: read.register,
      write: write.register,
      events: { empty: events.read.empty, head: events.read.data, pop: events.read.enable },
      commands: { full: commands.write.full, push: commands.write.enable, abort: commands.write.data.abort },
    });

    writes.write.data.word.assign(io.plb_wrdbus.shr(dataWidth - 32).resize(32));
    io.sl_rddbus.assign(read.data.repeat(dataWidth / 32));
    io.sl_mwrerr.assign(masterBit(masters, write.master, write.error));
    io.sl_mrderr.assign(masterBit(masters, read.master, read.error));
    io.sl_mbusy.assign(
      masterBit(masters, write.master, write.busy).or(
        masterBit(masters, read.master, read.busy),
        ...[writePipe, readPipe].map(({ machine, occupied }) => masterBit(masters, machine.phase.master, occupied)),
      ),
    );
    for (const unused of [io.sl_ssize, io.sl_rearbitrate, io.sl_mirq]) unused.assign(0);

    const wbSide = {
      clk: wbClock,
      clear: instance("wb_clear", resetSynchroniser(), { clk: wbClock, rst: clear }).rst_out,
    };
    const collector = instance("collector", eventCollector(config), {
      ...wbSide,
      bus_reset: io.wb_rst_i,
      lines: io.wb_pic_int_i,
      events: { full: events.write.full, push: events.write.enable, event: events.write.data },
    });
    instance("master", wishboneMaster(config), {
      ...wbSide,
      bus_reset: collector.was_reset,
      failure: collector.failure,
      jobs: { empty: jobs.read.empty, head: jobs.read.data, pop: jobs.read.enable },
      writes: { empty: writes.read.empty, head: writes.read.data.word, pop: writes.read.enable },
      reads: { full: reads.write.full, word: reads.write.data, push: reads.write.enable },
      command: { valid: commands.read.empty.not(), abort: commands.read.data.abort },
      wb: {
        cyc: io.wb_cyc_o,
        stb: io.wb_stb_o,
        we: io.wb_we_o,
        lock: io.wb_lock_o,
        adr: io.wb_adr_o,
        sel: io.wb_sel_o,
        dat_w: io.wb_dat_o,
        dat_r: io.wb_dat_i,
        ack: io.wb_ack_i,
        err: io.wb_err_i,
        rty: io.wb_rty_i,
      },
    });
    commands.read.enable.assign(1);
  });
}

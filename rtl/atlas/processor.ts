import { clocked, defineModule, input, instance, mux, output, signal, wire, type Module } from "../../sim/index.ts";
import { cpu } from "./cpu/cpu.ts";
import { memoryGate } from "./memories.ts";
import { configureProcessor, type AtlasCoreOptions } from "./options.ts";
import { systemCoprocessor } from "./system/coprocessor.ts";
import { bootPage } from "./system/mmu.ts";

const low = <W extends number>(width: W) => input(width, { default: 0 });

const ports = {
  clk_i: input(1),
  rst_i: input(1),
  ce_i: input(1, { default: 1 }),

  cp_en_o: output(1),
  cp_ice_o: output(1),
  cp_op_o: output(1),
  cp_rw_o: output(1),
  cp_cmd_o: output(9),
  cp_dat_o: output(16),
  cp_dat_i: low(16),

  mem_i_page_o: output(16),
  mem_i_adr_o: output(16),
  mem_i_en_o: output(1),
  mem_i_dat_i: input(16),
  mem_d_en_o: output(1),
  mem_d_rw_o: output(1),
  mem_d_page_o: output(16),
  mem_d_adr_o: output(16),
  mem_d_dat_o: output(16),
  mem_d_dat_i: input(16),

  critical_irq_i: low(1),
  irq_i: low(2),

  uart_rxd_i: input(1, { default: 1 }),
  uart_txd_o: output(1),
  spi_mosi_o: output(8),
  spi_miso_i: low(8),
  spi_sck_o: output(8),
  spi_cs_o: output(8),
  pio_out_o: output(16),
  pio_in_i: low(16),
  sys_out_o: output(8),
  sys_in_i: low(8),

  wb_clk_o: output(1),
  wb_rst_o: output(1),
  wb_adr_o: output(32),
  wb_sel_o: output(2),
  wb_data_o: output(16),
  wb_data_i: low(16),
  wb_we_o: output(1),
  wb_cyc_o: output(1),
  wb_stb_o: output(1),
  wb_ack_i: low(1),
  wb_err_i: low(1),
};

/** The ports of `atlasCore`. */
export type AtlasCorePorts = typeof ports;

/** The Atlas 2k without RAM: the CPU, the system coprocessor and the boot ROM, with the datasheet's ports. */
export function atlasCore(options: AtlasCoreOptions = {}): Module<AtlasCorePorts> {
  const { clockHz, bootRom } = configureProcessor(options);
  return defineModule("atlas_processor", ports, (io) => {
    const { clk_i: clk, rst_i: rst, ce_i: ce } = io;
    const request = { transfer: io.cp_op_o, write: io.cp_rw_o, command: io.cp_cmd_o, writeData: io.cp_dat_o };
    const userCoprocessor = { enable: io.cp_en_o, readData: io.cp_dat_i };
    const core = instance("cpu", cpu, { clk, rst, ce, request, userCoprocessor, criticalIrq: io.critical_irq_i });

    const system = instance("system", systemCoprocessor(bootRom === undefined ? 0 : bootPage, clockHz), {
      clk,
      rst,
      ce,
      request: core.request,
      select: core.systemCoprocessor,
      context: core.context,
      interrupt: core.controllerIrq,
      irq: io.irq_i,
      serial: { rx: io.uart_rxd_i, tx: io.uart_txd_o },
      spiPins: { sck: io.spi_sck_o, mosi: io.spi_mosi_o, miso: io.spi_miso_i, cs: io.spi_cs_o },
      parallelPins: { portIn: io.pio_in_i, portOut: io.pio_out_o, systemIn: io.sys_in_i, systemOut: io.sys_out_o },
      wb: {
        cyc: io.wb_cyc_o,
        stb: io.wb_stb_o,
        we: io.wb_we_o,
        adr: io.wb_adr_o,
        sel: io.wb_sel_o,
        dat_w: io.wb_data_o,
        dat_r: io.wb_data_i,
        ack: io.wb_ack_i,
        err: io.wb_err_i,
      },
    });

    instance("gate", memoryGate(bootRom), {
      clk,
      cpu: { code: { ...core.code, page: system.codePage }, data: { ...core.data, page: system.dataPage } },
      outside: {
        code: { enable: io.mem_i_en_o, page: io.mem_i_page_o, address: io.mem_i_adr_o, word: io.mem_i_dat_i },
        data: {
          enable: io.mem_d_en_o,
          write: io.mem_d_rw_o,
          page: io.mem_d_page_o,
          address: io.mem_d_adr_o,
          writeData: io.mem_d_dat_o,
          readData: io.mem_d_dat_i,
        },
      },
    });
    io.cp_ice_o.assign(ce);
    io.wb_clk_o.assign(clk);
    io.wb_rst_o.assign(rst);

    // For testbenches: only a byte on the serial line could still wake the program; nothing could. An event takes
    // some clocks to reach the CPU, so all must have been quiet for a while.
    const quiet = signal("quiet", 3, { init: 0 });
    const idle = wire("idle", quiet.all());
    const isQuiet = mux(core.waiting, core.wakeable.and(system.armed).not(), 0);
    clocked({ clock: clk, reset: rst }, () => quiet.assign(mux(isQuiet, mux(idle, quiet, quiet.add(1)), 0)));
    wire("halted", mux(idle, core.wakeable.and(system.listening).not(), 0));
  });
}

import { cat, defineModule, input, instance, output, type Module } from "../../sim/index.ts";
import { pagedMemory } from "./memories.ts";
import { configure, type AtlasOptions } from "./options.ts";
import { atlasCore } from "./processor.ts";
import { wishbonePins } from "./system/wishbone.ts";

const spiDevice = { sck: output(1), mosi: output(1), miso: input(1, { default: 0 }), cs: output(1) };

const ports = {
  clk: input(1),
  rst: input(1),
  port_in: input(16, { default: 0 }),
  port_out: output(16),
  sys_in: input(8, { default: 0 }),
  sys_out: output(8),
  critical_irq: input(1, { default: 0 }),
  irq: input(2, { default: 0 }),
  uart: { rx: input(1, { default: 1 }), tx: output(1) },
  spi: Array.from({ length: 8 }, () => spiDevice),
  wb: { ...wishbonePins, adr: output(32), dat_w: output(16) },
};

/** The ports of `atlas`. */
export type AtlasPorts = typeof ports;

/** The Atlas 2k base system: the processor with one RAM for instructions and data. */
export function atlas(options: AtlasOptions = {}): Module<AtlasPorts> {
  const { pages, pageBytes, program, coprocessor, ...own } = configure(options);
  return defineModule("atlas", ports, ({ clk, rst, uart, spi, wb, ...io }) => {
    const core = instance("core", atlasCore(own), {
      clk_i: clk,
      rst_i: rst,
      critical_irq_i: io.critical_irq,
      irq_i: io.irq,
      pio_in_i: io.port_in,
      pio_out_o: io.port_out,
      sys_in_i: io.sys_in,
      sys_out_o: io.sys_out,
      uart_rxd_i: uart.rx,
      uart_txd_o: uart.tx,
      spi_miso_i: cat(...spi.map(({ miso }) => miso).reverse()),
      wb_cyc_o: wb.cyc,
      wb_stb_o: wb.stb,
      wb_we_o: wb.we,
      wb_adr_o: wb.adr,
      wb_sel_o: wb.sel,
      wb_data_o: wb.dat_w,
      wb_data_i: wb.dat_r,
      wb_ack_i: wb.ack,
      wb_err_i: wb.err,
    });

    spi.forEach(({ sck, mosi, cs }, device) => {
      sck.assign(core.spi_sck_o.bit(device));
      mosi.assign(core.spi_mosi_o.bit(device));
      cs.assign(core.spi_cs_o.bit(device));
    });

    instance("ram", pagedMemory("ram", pages, pageBytes, program), {
      clk,
      code: { enable: core.mem_i_en_o, page: core.mem_i_page_o, address: core.mem_i_adr_o, word: core.mem_i_dat_i },
      data: {
        enable: core.mem_d_en_o,
        write: core.mem_d_rw_o,
        page: core.mem_d_page_o,
        address: core.mem_d_adr_o,
        writeData: core.mem_d_dat_o,
        readData: core.mem_d_dat_i,
      },
    });

    if (coprocessor === undefined) return;
    const { cp_en_o: en, cp_op_o: op, cp_rw_o: rw, cp_cmd_o: cmd } = core;
    instance("coprocessor", coprocessor, { clk, rst, en, op, rw, cmd, dat_w: core.cp_dat_o, dat_r: core.cp_dat_i });
  });
}

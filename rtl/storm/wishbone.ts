import { defineModule, input, instance, output, type Module } from "../../sim/index.ts";
import { clockPorts, driveRequest, wishbone } from "../lib/wishbone/bundle.ts";
import { stormCore } from "./core.ts";
import type { StormOptions } from "./options.ts";

const ports = {
  ...clockPorts(),
  irq: input(1, { default: 0 }),
  fiq: input(1, { default: 0 }),
  port_in: input(16, { default: 0 }),
  port_out: output(16),
  /** Pipelined. `rty` counts as `err`. */
  wb: wishbone(),
  tag: output(7),
};

/** The ports of `stormWishbone`. */
export type StormWishbonePorts = typeof ports;

/** `stormCore`, as the instance `core`, with its bus as the bundle that the Wishbone parts take. */
export function stormWishbone(options: StormOptions = {}): Module<StormWishbonePorts> {
  const module = stormCore(options);
  return defineModule("storm_wishbone", ports, ({ wb, ...io }) => {
    const core = instance("core", module, {
      core_clk_i: io.clk,
      rst_i: io.rst,
      irq_i: io.irq,
      fiq_i: io.fiq,
      io_port_i: io.port_in,
      io_port_o: io.port_out,
      wb_tgd_o: io.tag,
      wb_data_i: wb.dat_r,
      wb_ack_i: wb.ack,
      wb_err_i: wb.err.or(wb.rty),
      wb_halt_i: wb.stall,
    });
    driveRequest(wb, {
      cyc: core.wb_cyc_o,
      stb: core.wb_stb_o,
      we: core.wb_we_o,
      adr: core.wb_adr_o,
      sel: core.wb_sel_o,
      cti: core.wb_cti_o,
      dat_w: core.wb_data_o,
    });
  });
}

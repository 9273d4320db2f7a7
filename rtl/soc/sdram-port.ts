import { bitsFor, clocked, defineModule, flip, inout, input, instance, output } from "../../sim/index.ts";
import { picoseconds, signal, when } from "../../sim/index.ts";
import { driveResponse, wishbone } from "../lib/buses.ts";
import { resetSynchroniser } from "../lib/fifos.ts";
import { mt48lc2m32b2, sdramController, sdramSettings } from "../sdram/index.ts";

/** In picoseconds. */
export const sdramPeriod = 10_000;
const powerUpClocks = picoseconds(mt48lc2m32b2.powerUp) / sdramPeriod;

export const sdramPins = {
  cke: output(1),
  cs_n: output(1),
  ras_n: output(1),
  cas_n: output(1),
  we_n: output(1),
  ba: output(2),
  addr: output(13),
  dqm: output(4),
  dq: inout(32),
};

const ports = { clk: input(1), rst: input(1), sdram_clk: input(1), wb: flip(wishbone()), sdr: sdramPins };

/** The SDRAM controller, set up for its chip, and held back while that powers up. An earlier access waits. */
export const sdramPort = defineModule("soc_sdram_port", ports, ({ clk, rst, sdram_clk, wb, sdr }) => {
  const reset = instance("reset", resetSynchroniser(), { clk: sdram_clk, rst }).rst_out;
  const left = signal("power_up_left", bitsFor(powerUpClocks), { init: powerUpClocks });
  clocked({ clock: sdram_clk, asyncReset: reset }, () => when(left.any(), () => left.assign(left.sub(1))));

  const controller = instance("controller", sdramController({ dataWidth: 32 }), {
    ...sdramSettings(mt48lc2m32b2, sdramPeriod),
    cfg_sdr_en: left.eq(0),
    sdram_clk,
    sdram_resetn: 1,
    wb_clk_i: clk,
    wb_rst_i: rst,
    wb_cyc_i: wb.cyc,
    wb_stb_i: wb.stb,
    wb_we_i: wb.we,
    wb_adr_i: wb.adr.slice(27, 2),
    wb_sel_i: wb.sel.resize(4),
    wb_dat_i: wb.dat_w,
    sdr_cke: sdr.cke,
    sdr_cs_n: sdr.cs_n,
    sdr_ras_n: sdr.ras_n,
    sdr_cas_n: sdr.cas_n,
    sdr_we_n: sdr.we_n,
    sdr_ba: sdr.ba,
    sdr_addr: sdr.addr,
    sdr_dqm: sdr.dqm,
    sdr_dq: sdr.dq,
  });
  driveResponse(wb, { ack: controller.wb_ack_o, dat_r: controller.wb_dat_o });
});

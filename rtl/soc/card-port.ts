import { cat, clocked, defineModule, flip, inout, input, instance, output, when, type Bits } from "../../sim/index.ts";
import { driveRequest, driveResponse, wishbone } from "../lib/buses.ts";
import { sdControllerWithPads } from "../sd/index.ts";

export const cardPins = { clk: output(1), cmd: inout(1, { pull: "up" }), dat: inout(4, { pull: "up" }) };

const ports = {
  clk: input(1),
  rst: input(1),
  base_clk: input(1),
  slave: flip(wishbone()),
  master: wishbone(),
  card: cardPins,
  int_cmd: output(1),
  int_data: output(1),
  /** A DMA transfer has ended with `err` since the reset. The controller has no input for that. */
  fault: output(1, { init: 0 }),
};

const swapBytes = (word: Bits): Bits<32> => cat(...word.split(8)).resize(32);

/** The SD controller on Wishbone bundles, with its big-endian DMA turned round for a little-endian system. */
export const cardPort = defineModule("soc_card_port", ports, ({ clk, rst, slave, master, card, ...io }) => {
  const controller = instance("controller", sdControllerWithPads(), {
    wb_clk_i: clk,
    wb_rst_i: rst,
    wb_cyc_i: slave.cyc,
    wb_stb_i: slave.stb,
    wb_we_i: slave.we,
    wb_adr_i: slave.adr,
    wb_sel_i: slave.sel.resize(4),
    wb_dat_i: slave.dat_w,
    m_wb_dat_i: swapBytes(master.dat_r),
    m_wb_ack_i: master.ack.or(master.err),
    sd_clk_i_pad: io.base_clk,
    sd_clk_o_pad: card.clk,
    sd_cmd: card.cmd,
    sd_dat: card.dat,
    int_cmd: io.int_cmd,
    int_data: io.int_data,
  });
  driveResponse(slave, { ack: controller.wb_ack_o, dat_r: controller.wb_dat_o });
  driveRequest(master, {
    cyc: controller.m_wb_cyc_o,
    stb: controller.m_wb_stb_o,
    we: controller.m_wb_we_o,
    adr: controller.m_wb_adr_o,
    sel: controller.m_wb_sel_o.reverse(),
    dat_w: swapBytes(controller.m_wb_dat_o),
  });
  clocked({ clock: clk, reset: rst }, () => when(master.err, () => io.fault.assign(1)));
});

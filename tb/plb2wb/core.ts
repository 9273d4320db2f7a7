import type { Core } from "../core.ts";
import { demo, design } from "./demo.ts";

export const core: Core = {
  summary: "Bridge from a PLB to a Wishbone bus on another clock, with posted writes",
  design: () => design,
  demo,
  waves: {
    show: {
      "PLB address": [
        "splb_clk",
        "plb_pavalid",
        "plb_savalid",
        "plb_masterid",
        "plb_rnw",
        "plb_abus",
        "plb_size",
        "sl_addrack",
      ],
      "PLB write": ["write_pipe.state", "write.state", "plb_wrdbus", "sl_wrdack", "sl_wrcomp"],
      "PLB read": ["read_pipe.state", "read.state", "sl_rddbus", "sl_rdwdaddr", "sl_rddack", "sl_rdcomp"],
      Wishbone: ["wb_clk_i", "master.state", "wb_cyc_o", "wb_adr_o", "wb_dat_o", "wb_ack_i", "wb_rty_i", "wb_err_i"],
      interrupts: ["wb_pic_int_i", "plb2wb_irq"],
    },
    radix: { plb_size: "binary", wb_pic_int_i: "binary" },
  },
};

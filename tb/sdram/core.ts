import type { Core } from "../core.ts";
import { demo, design } from "./demo.ts";

export const core: Core = {
  summary: "SDRAM controller for 8, 16 and 32-bit devices, with a Wishbone port on its own clock",
  design: () => design,
  demo,
  waves: {
    show: {
      wishbone: ["wb_clk_i", "wb_stb_i", "wb_we_i", "wb_adr_i", "wb_sel_i", "wb_dat_i", "wb_dat_o", "wb_ack_o"],
      controller: ["core.maintenance.state", "core.issued_operation", "core.run_taken", "sdr_init_done"],
      sdram: ["sdram_clk", "sdr_cke", "sdr_ras_n", "sdr_cas_n", "sdr_we_n", "sdr_ba", "sdr_addr", "sdr_dqm", "sdr_dq"],
    },
  },
};

import { sdController } from "../../rtl/sd/index.ts";
import type { Core } from "../core.ts";
import { demo } from "./demo.ts";

export const core: Core = {
  summary: "SD card controller for 1 and 4-bit mode, with Wishbone registers and DMA",
  design: () => sdController(),
  demo,
  waves: {
    show: {
      card: ["sd_clk_o_pad", "sd_cmd", "sd_dat"],
      engines: ["core.card.command.request_data_index", "core.card.command.state", "core.card.data.state"],
      dma: ["m_wb_cyc_o", "m_wb_we_o", "m_wb_adr_o", "m_wb_dat_i", "m_wb_dat_o", "m_wb_ack_i"],
      interrupts: ["int_cmd", "int_data"],
    },
    radix: { "core.card.command.request_data_index": "decimal" },
  },
};

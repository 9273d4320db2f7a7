import { bitsFor, input, output } from "../../sim/index.ts";
import type { Config } from "./options.ts";

const optional = { default: 0 };

/** PLB numbers its bits from the top: its bit 0 is the highest bit of each port here. */
export const bridgePorts = ({ dataWidth, masters, interrupts, interruptLevel }: Config) => ({
  splb_clk: input(1),
  /** Resets both sides. */
  splb_rst: input(1),

  plb_pavalid: input(1),
  plb_savalid: input(1, optional),
  plb_rdprim: input(1, optional),
  plb_wrprim: input(1, optional),
  plb_abus: input(32),
  plb_masterid: input(Math.max(1, bitsFor(masters - 1)), optional),
  plb_rnw: input(1),
  plb_be: input(dataWidth / 8),
  plb_size: input(4, optional),
  plb_type: input(3, optional),
  plb_wrdbus: input<number>(dataWidth),

  // These have no effect on the bridge.
  plb_uabus: input(32, optional),
  plb_abort: input(1, optional),
  plb_buslock: input(1, optional),
  plb_msize: input(2, optional),
  plb_lockerr: input(1, optional),
  plb_wrburst: input(1, optional),
  plb_rdburst: input(1, optional),
  plb_wrpendreq: input(1, optional),
  plb_rdpendreq: input(1, optional),
  plb_wrpendpri: input(2, optional),
  plb_rdpendpri: input(2, optional),
  plb_reqpri: input(2, optional),
  plb_tattribute: input(16, optional),

  sl_addrack: output(1),
  sl_ssize: output(2),
  sl_wait: output(1),
  sl_rearbitrate: output(1),
  sl_wrdack: output(1),
  sl_wrcomp: output(1),
  sl_wrbterm: output(1),
  sl_rddbus: output<number>(dataWidth),
  sl_rdwdaddr: output(4),
  sl_rddack: output(1),
  sl_rdcomp: output(1),
  sl_rdbterm: output(1),
  sl_mbusy: output(masters),
  sl_mwrerr: output(masters),
  sl_mrderr: output(masters),
  sl_mirq: output(masters),
  plb2wb_irq: output(1),

  /** Unused by a synchronous bridge. */
  wb_clk_i: input(1, optional),
  /** Reported to software. It does not reset the bridge. */
  wb_rst_i: input(1, optional),
  wb_cyc_o: output(1),
  wb_stb_o: output(1),
  wb_we_o: output(1),
  wb_lock_o: output(1),
  wb_adr_o: output(32),
  wb_sel_o: output(4),
  wb_dat_o: output(32),
  wb_dat_i: input(32),
  wb_ack_i: input(1),
  wb_err_i: input(1, optional),
  wb_rty_i: input(1, optional),
  /** Synchronous to the Wishbone clock. With no interrupts it is one unused bit. */
  wb_pic_int_i: input(Math.max(1, interrupts), { default: interruptLevel === 1 ? 0 : 2 ** interrupts - 1 }),
});

/** The ports of `plb2wb`. */
export type Plb2wbPorts = ReturnType<typeof bridgePorts>;

import { DesignError, input, output } from "../../sim/index.ts";

/** How an SDRAM controller is built. */
export interface SdramOptions {
  /** The DQ pins: 8, 16 (the default) or 32. A narrower device may sit on the low ones. */
  readonly dataWidth?: number;
}

/** The value of `sdr_width` for a device, which is also log2 of its words in 32 bits. */
export function widthCode(dataWidth: number): number {
  const code = [32, 16, 8].indexOf(dataWidth);
  if (code < 0) throw new DesignError(`the dataWidth of an SDRAM must be 8, 16 or 32, but is ${dataWidth}.`);
  return code;
}

export const clockPorts = { clk: input(1), rst: input(1) };

/** In clocks, from the one command to the other. */
export const timingPorts = {
  /** ACTIVE to PRECHARGE. */
  cfg_sdr_tras_d: input(4),
  /** PRECHARGE to ACTIVE or AUTO REFRESH. */
  cfg_sdr_trp_d: input(4),
  /** ACTIVE to READ or WRITE. */
  cfg_sdr_trcd_d: input(4),
  /** ACTIVE or AUTO REFRESH to the next of either. */
  cfg_sdr_trcar_d: input(4),
  /** The last word written to PRECHARGE. */
  cfg_sdr_twr_d: input(4),
};

export const maintenancePorts = {
  /** Its rise starts the initialisation. Keep it low for the device's power-up time. */
  cfg_sdr_en: input(1),
  cfg_sdr_mode_reg: input(13),
  /** A refresh falls due once in this many clocks. */
  cfg_sdr_rfsh: input(12),
  /** Refreshes wait until this many are due. */
  cfg_sdr_rfmax: input(3),
};

/** All but `cfg_sdr_en` stay constant while requests run. */
export const configurationPorts = {
  ...maintenancePorts,
  ...timingPorts,
  /** The column bits, less 8. */
  cfg_colbits: input(2),
  /** The CAS latency. */
  cfg_sdr_cas: input(3),
  /** The requests that may wait for their bank. With 0, none is accepted. */
  cfg_req_depth: input(2),
};

export const requestPorts = {
  /** Hold it and the other inputs until an edge finds `app_req_ack` high. */
  app_req: input(1),
  /** Counts 32-bit words. */
  app_req_addr: input(26),
  /** In 32-bit words, from 1. */
  app_req_len: input(9),
  app_req_wr_n: input(1),
  /** At the end of the page, go on at its first column and not in the next page. */
  app_req_wrap: input(1, { default: 0 }),
  /** Close the last row afterwards. */
  app_req_dma_last: input(1, { default: 0 }),
  app_req_ack: output(1),
};

export const dataPorts = {
  app_wr_data: input(32),
  /** Low for each byte to write. */
  app_wr_en_n: input(4),
  /** An edge that finds it high takes the word; the next must follow at once. */
  app_wr_next_req: output(1),
  /** With `app_wr_next_req`, on a request's last word. */
  app_last_wr: output(1),
  app_rd_data: output(32, { init: 0 }),
  /** High for one clock a word. It cannot be held up. */
  app_rd_valid: output(1, { init: 0 }),
  /** With `app_rd_valid`, on a request's last word. */
  app_last_rd: output(1, { init: 0 }),
};

export const commandPins = {
  sdr_cke: output(1, { init: 1 }),
  sdr_cs_n: output(1, { init: 1 }),
  sdr_ras_n: output(1, { init: 1 }),
  sdr_cas_n: output(1, { init: 1 }),
  sdr_we_n: output(1, { init: 1 }),
  sdr_ba: output(2, { init: 0 }),
  sdr_addr: output(13, { init: 0 }),
};

export const maskPins = (dataWidth: number) => ({ sdr_dqm: output(dataWidth / 8, { init: 2 ** (dataWidth / 8) - 1 }) });

export const padPorts = (dataWidth: number) => ({
  /** Captures `pad_sdr_din`: `clk`, or a copy that is delayed like the device's. */
  pad_clk: input(1),
  pad_sdr_din: input(dataWidth),
  sdr_dout: output(dataWidth, { init: 0 }),
  /** Low for each byte lane that is driven. */
  sdr_den_n: output(dataWidth / 8, { init: 2 ** (dataWidth / 8) - 1 }),
});

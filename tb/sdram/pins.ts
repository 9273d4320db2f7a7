import type { SdramPins } from "../models/sdram/pins.ts";

/** The device's pins, from ports that have the controller's names: `sdr_cke` and so on. */
export const sdramPins = (dut: {
  readonly [Name in keyof SdramPins as `sdr_${Name}`]: SdramPins[Name];
}): SdramPins => ({
  cke: dut.sdr_cke,
  cs_n: dut.sdr_cs_n,
  ras_n: dut.sdr_ras_n,
  cas_n: dut.sdr_cas_n,
  we_n: dut.sdr_we_n,
  ba: dut.sdr_ba,
  addr: dut.sdr_addr,
  dqm: dut.sdr_dqm,
  dq: dut.sdr_dq,
});

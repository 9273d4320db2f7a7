import { picoseconds, type Duration } from "../../sim/index.ts";
import { checkRange } from "../lib/options.ts";
import type { SdramPart } from "./part.ts";
import { widthCode } from "./ports.ts";

/** The values of the `cfg_` ports, all but `cfg_sdr_en`, for a device at a clock period. Bursts have 8 words. */
export function sdramSettings(part: SdramPart, period: Duration, { casLatency = 3 } = {}) {
  const clock = checkRange("the SDRAM's clock period in picoseconds", picoseconds(period), 1, 1e6);
  const clocks = (name: "tRAS" | "tRP" | "tRCD" | "tRRD" | "tRC" | "tRFC" | "tWR"): number =>
    checkRange(`${name} in clocks of ${clock} ps`, Math.ceil(picoseconds(part[name]) / clock), 0, 15);
  const refreshClocks = Math.min(Math.floor(picoseconds(part.tREFI) / clock), 4095);
  return {
    cfg_sdr_width: widthCode(part.dataWidth),
    cfg_colbits: checkRange("the columnBits of an SDRAM", part.columnBits, 8, 11) - 8,
    cfg_req_depth: 3,
    cfg_sdr_cas: checkRange("the casLatency of an SDRAM", casLatency, 2, 3),
    cfg_sdr_mode_reg: (casLatency << 4) | 3,
    cfg_sdr_tras_d: clocks("tRAS"),
    cfg_sdr_trp_d: clocks("tRP"),
    // No ACTIVE follows another sooner than this.
    cfg_sdr_trcd_d: Math.max(clocks("tRCD"), clocks("tRRD")),
    cfg_sdr_trcar_d: Math.max(clocks("tRC"), clocks("tRFC")),
    cfg_sdr_twr_d: clocks("tWR"),
    cfg_sdr_rfsh: checkRange(`tREFI in clocks of ${clock} ps`, refreshClocks, 16, 4095),
    cfg_sdr_rfmax: 4,
  };
}

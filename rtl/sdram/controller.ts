import { defineModule, inout, input, instance, output } from "../../sim/index.ts";
import { group } from "../lib/port-group.ts";
import { sdramCore } from "./core.ts";
import { commandPins, configurationPorts, maskPins, type SdramOptions } from "./ports.ts";
import { wishboneHandler, wishbonePorts, wordPorts } from "./wishbone-handler.ts";

/** The SDRAM controller as a Wishbone slave on a clock of its own, with a tri-state DQ bus. */
export function sdramController({ dataWidth = 16 }: SdramOptions = {}) {
  const coreModule = sdramCore({ dataWidth });
  const sdramClock = { sdram_clk: input(1), sdram_resetn: input(1) };
  const corePorts = { ...configurationPorts, sdr_init_done: output(1), ...commandPins, ...maskPins(dataWidth) };
  const ports = {
    ...wishbonePorts,
    ...sdramClock,
    /** The device has 32 bits (0), 16 (1) or 8 (2 or 3). */
    cfg_sdr_width: input(2),
    ...corePorts,
    sdr_dq: inout(dataWidth),
  };
  return defineModule("sdram_controller", ports, (io) => {
    const core = instance("core", coreModule, {
      ...group(io, corePorts),
      clk: io.sdram_clk,
      pad_clk: io.sdram_clk,
      sdr_width: io.cfg_sdr_width,
      app_req_len: 1,
      pad_sdr_din: io.sdr_dq,
    });
    instance("bus", wishboneHandler, {
      ...group(io, { ...wishbonePorts, ...sdramClock }),
      ...group(core, wordPorts),
      core_reset_n: core.reset_n,
    });
    // The core turns all lanes round together.
    io.sdr_dq.drive(core.sdr_dout, core.sdr_den_n.any().not());
  });
}

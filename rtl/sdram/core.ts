import { anyOf, assert, clocked, defineModule, input, instance, mux, output, signal, wire } from "../../sim/index.ts";
import { group } from "../lib/port-group.ts";
import { bankController } from "./bank-controller.ts";
import { busConverter } from "./bus-converter.ts";
import { commandBus } from "./command-bus.ts";
import { maintenance } from "./maintenance.ts";
import { commandPins, configurationPorts, dataPorts, maintenancePorts, maskPins, padPorts } from "./ports.ts";
import { requestPorts, timingPorts, widthCode, type SdramOptions } from "./ports.ts";
import { requestGenerator } from "./request-generator.ts";
import { Command } from "./stages.ts";
import { transferController } from "./transfer-controller.ts";

/** The SDRAM controller with its application interface, on one clock and without DQ buffers. */
export function sdramCore({ dataWidth = 16 }: SdramOptions = {}) {
  const leastNarrowing = widthCode(dataWidth);
  const dataSide = { ...dataPorts, ...padPorts(dataWidth), ...maskPins(dataWidth) };
  const ports = {
    clk: input(1),
    /** Synchronous. */
    reset_n: input(1),
    /** The device has 32 bits (0), 16 (1) or 8 (2 or 3). */
    sdr_width: input(2),
    ...configurationPorts,
    ...requestPorts,
    ...dataSide,
    ...commandPins,
    sdr_init_done: output(1),
  };
  return defineModule("sdram_core", ports, (io) => {
    const { clk, cfg_colbits, cfg_req_depth, cfg_sdr_cas, cfg_sdr_mode_reg } = io;
    const rst = wire("rst", io.reset_n.not());
    const narrowing = wire("narrowing", mux(io.sdr_width.bit(1), 2, io.sdr_width));
    const issued = signal("issued", Command);
    const run_taken = signal("run_taken", 1);

    const requests = instance("requests", requestGenerator, {
      ...group(io, requestPorts),
      clk,
      rst,
      narrowing,
      cfg_colbits,
      cfg_req_depth,
      run_taken,
    });
    const { run, run_valid } = requests;
    const transfer = instance("transfer", transferController, {
      clk,
      rst,
      narrowing,
      cfg_sdr_mode_reg,
      cfg_sdr_cas,
      run,
      run_taken,
    });
    const { beat, transferring } = transfer;
    const banks = instance("banks", bankController, {
      ...group(io, timingPorts),
      clk,
      rst,
      run,
      run_valid,
      run_taken,
      beat,
      transferring,
      issued,
      transfer_ready: transfer.ready,
    });
    const upkeep = instance("maintenance", maintenance, {
      ...group(io, maintenancePorts),
      clk,
      rst,
      quiet: io.sdr_cke.and(transfer.busy.not()),
      all_may_precharge: banks.all_may_precharge,
      all_may_activate: banks.all_may_activate,
      sdr_init_done: io.sdr_init_done,
    });
    banks.serving.assign(upkeep.serving);
    instance("commands", commandBus, {
      ...group(io, commandPins),
      clk,
      rst,
      issued,
      serving: upkeep.serving,
      transfer: transfer.wanted,
      banks: banks.wanted,
      maintenance: upkeep.wanted,
      busy: anyOf([requests.busy, banks.busy, transfer.busy, upkeep.serving.not()]),
    });
    instance("data", busConverter(dataWidth), { ...group(io, dataSide), clk, rst, narrowing, cfg_sdr_cas, beat });

    if (leastNarrowing > 0) {
      const message = `sdr_width names a device that is wider than the ${dataWidth} DQ pins`;
      clocked({ clock: clk, reset: rst }, () => assert(io.cfg_sdr_en.not().or(narrowing.ge(leastNarrowing)), message));
    }
  });
}

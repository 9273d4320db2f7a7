import { clocked, defineModule, inout, input, instance, output, signal } from "../../sim/index.ts";
import { checkRange } from "../lib/options.ts";
import { group } from "../lib/port-group.ts";
import { cardPorts, cardSide } from "./card-side.ts";
import { dma, masterPorts } from "./dma.ts";
import { registerFile } from "./register-file.ts";
import { sequencer } from "./sequencer.ts";

/** How an SD card controller is built. */
export interface SdOptions {
  /** What the `voltage` register reads, in mV: 3,300 by default. */
  readonly voltage?: number;
}

const systemPorts = {
  wb_clk_i: input(1),
  wb_rst_i: input(1),
  wb_cyc_i: input(1),
  wb_stb_i: input(1),
  wb_we_i: input(1),
  /** Counts bytes; the low 8 bits are decoded. */
  wb_adr_i: input(32),
  wb_sel_i: input(4),
  wb_dat_i: input(32),
  wb_dat_o: output(32),
  wb_ack_o: output(1),
  ...masterPorts,
  int_cmd: output(1),
  int_data: output(1),
};

/** The SD card controller, with an input, an output and an enable for CMD and for DAT. */
export function sdController({ voltage = 3300 }: SdOptions = {}) {
  checkRange("the voltage of an SD card in mV", voltage, 0, 2 ** 32 - 1);
  return defineModule("sd_controller", { ...systemPorts, ...cardPorts }, (io) => {
    const { wb_clk_i: clk, wb_rst_i: rst } = io;
    const registers = instance("registers", registerFile, {
      clk,
      rst,
      voltage,
      int_cmd: io.int_cmd,
      int_data: io.int_data,
      wb: {
        cyc: io.wb_cyc_i,
        stb: io.wb_stb_i,
        we: io.wb_we_i,
        adr: io.wb_adr_i,
        sel: io.wb_sel_i,
        dat_w: io.wb_dat_i,
        dat_r: io.wb_dat_o,
        ack: io.wb_ack_o,
      },
    });
    const { request, address, divider, trigger, launch, command_ended, command_faults, data_faults } = registers;
    const engineReset = rst.or(registers.software_reset);
    // From a register, since it resets the card side asynchronously.
    const command_reset = signal("command_reset", 1, { init: 1 });
    clocked({ clock: clk }, () => command_reset.assign(engineReset));

    const order = instance("sequencer", sequencer, {
      clk,
      rst: engineReset,
      trigger,
      launch,
      command_ended,
      has_data: request.has_data,
      command_failed: command_faults.pack().any(),
      dma_busy: io.m_wb_cyc_o,
      data_done: registers.data_done,
    });
    const { data_reset, can_launch, data_ended } = order;
    const mover = instance("dma", dma, {
      ...group(io, masterPorts),
      clk,
      rst: engineReset,
      address,
      transfer: { ...request },
      load: launch.and(request.has_data),
      enable: data_reset.not(),
    });
    order.drained.assign(mover.received.empty);
    instance("card", cardSide, {
      ...group(io, cardPorts),
      bus_clk: clk,
      rst,
      command_reset,
      data_reset,
      divider,
      request,
      launch,
      can_launch,
      command_ended,
      command_faults,
      response: registers.response,
      data_ended,
      data_faults,
      received: mover.received,
      fetched: mover.fetched,
      fetched_word: io.m_wb_dat_i,
    });
  });
}

/** The same with its buffers: `sd_cmd` and `sd_dat` are tri-state lines with pull-ups, as a card's socket has. */
export function sdControllerWithPads(options: SdOptions = {}) {
  const controller = sdController(options);
  const shared = { ...systemPorts, sd_clk_i_pad: input(1), sd_clk_o_pad: output(1) };
  const ports = { ...shared, sd_cmd: inout(1, { pull: "up" }), sd_dat: inout(4, { pull: "up" }) };
  return defineModule("sd_controller_with_pads", ports, (io) => {
    const core = instance("core", controller, {
      ...group(io, shared),
      sd_cmd_dat_i: io.sd_cmd,
      sd_dat_dat_i: io.sd_dat,
    });
    io.sd_cmd.drive(core.sd_cmd_out_o, core.sd_cmd_oe_o);
    io.sd_dat.drive(core.sd_dat_out_o, core.sd_dat_oe_o);
  });
}

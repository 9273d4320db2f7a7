import { assert, clocked, defineModule, flip, input, instance, output } from "../../sim/index.ts";
import { stateMachine, struct, when, wire } from "../../sim/index.ts";
import { group } from "../lib/port-group.ts";
import { asyncFifo } from "../lib/async-fifo.ts";
import { resetTogether } from "../lib/reset-synchroniser.ts";
import { dataPorts, requestPorts } from "./ports.ts";

export const wishbonePorts = {
  wb_clk_i: input(1),
  wb_rst_i: input(1),
  wb_cyc_i: input(1),
  wb_stb_i: input(1),
  wb_we_i: input(1),
  /** Counts 32-bit words. */
  wb_adr_i: input(26),
  wb_sel_i: input(4),
  wb_dat_i: input(32),
  /** Ignored: each beat of a burst is a request of its own. */
  wb_cti_i: input(3, { default: 0 }),
  wb_dat_o: output(32),
  wb_ack_o: output(1),
};

/** The part of the application interface that single words need. */
export const wordPorts = {
  ...group(requestPorts, { app_req: 0, app_req_addr: 0, app_req_wr_n: 0, app_req_ack: 0 }),
  ...group(dataPorts, { app_wr_data: 0, app_wr_en_n: 0, app_wr_next_req: 0, app_rd_data: 0, app_rd_valid: 0 }),
};

const ports = {
  ...wishbonePorts,
  ...flip(wordPorts),
  sdram_clk: input(1),
  sdram_resetn: input(1),
  /** Either reset, for the core: one that ran on would miss the words that the FIFOs lose. */
  core_reset_n: output(1),
};

/** Carries Wishbone transfers to the SDRAM's clock through three FIFOs. Writes are posted; reads go one at a time. */
export const wishboneHandler = defineModule("sdram_wishbone_handler", ports, (io) => {
  const bus = { clk: io.wb_clk_i, rst: io.wb_rst_i };
  const sdram = { clk: io.sdram_clk, rst: io.sdram_resetn.not() };
  const [busClocking, sdramClocking] = resetTogether({ bus, sdram }, 2);
  const state = stateMachine("state", ["idle", "reading", "discarding"]);

  const commands = instance("commands", asyncFifo(struct({ read: 1, address: 26 }), { depth: 4 }), {
    write: { ...bus, data: { read: io.wb_we_i.not(), address: io.wb_adr_i } },
    read: { ...sdram, enable: io.app_req_ack },
  });
  const writes = instance("writes", asyncFifo(struct({ mask: 4, word: 32 }), { depth: 8 }), {
    write: { ...bus, data: { mask: io.wb_sel_i.not(), word: io.wb_dat_i } },
    read: { ...sdram, enable: io.app_wr_next_req },
  });
  const reads = instance("reads", asyncFifo(32, { depth: 4 }), {
    write: { ...sdram, enable: io.app_rd_valid, data: io.app_rd_data },
    read: { ...bus, enable: 1, data: io.wb_dat_o },
  });

  const strobe = io.wb_cyc_i.and(io.wb_stb_i);
  const accepts = wire("accepts", strobe.and(state.is("idle"), commands.write.full.not(), writes.write.full.not()));
  const isBack = wire("is_back", reads.read.empty.not());
  commands.write.enable.assign(accepts);
  writes.write.enable.assign(accepts.and(io.wb_we_i));
  io.wb_ack_o.assign(writes.write.enable.or(strobe.and(state.is("reading"), isBack)));
  clocked(busClocking, () => {
    when(accepts.and(io.wb_we_i.not()), () => state.assign("reading"));
    // The word of a read that its master gave up must not answer the next one.
    when(state.is("reading").and(strobe.not()), () => state.assign("discarding"));
    when(isBack, () => state.assign("idle"));
  });

  io.core_reset_n.assign(sdramClocking.asyncReset.not());
  io.app_req.assign(commands.read.empty.not());
  io.app_req_addr.assign(commands.read.data.address);
  io.app_req_wr_n.assign(commands.read.data.read);
  io.app_wr_data.assign(writes.read.data.word);
  io.app_wr_en_n.assign(writes.read.data.mask);
  clocked(sdramClocking, () =>
    assert(io.app_wr_next_req.and(writes.read.empty).not(), "a write overtook its data between the clocks"),
  );
});

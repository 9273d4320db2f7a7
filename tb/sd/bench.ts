import type { sdControllerWithPads } from "../../rtl/sd/index.ts";
import type { ClockOptions, Dut, Simulation } from "../../sim/index.ts";
import { sdCard } from "../models/sd/card.ts";
import type { SdCardOptions } from "../models/sd/options.ts";
import { wishboneMaster } from "../models/wishbone/master.ts";
import { wishboneMemory, type WishboneMemoryOptions } from "../models/wishbone/memory.ts";
import { wishboneMonitor, type WishboneRule, type WishboneTransfer } from "../models/wishbone/monitor.ts";
import { sdDriver } from "./driver.ts";

export interface BenchOptions {
  readonly busClock?: ClockOptions;
  readonly sdClock?: ClockOptions;
  readonly card?: SdCardOptions;
  readonly memory?: WishboneMemoryOptions;
  readonly waive?: readonly WishboneRule[];
  readonly onDma?: (transfer: WishboneTransfer) => void;
}

/** Gives the controller a card, a memory and a driver, with a monitor on each bus, and resets it. */
export async function startController(
  sim: Simulation,
  dut: Dut<ReturnType<typeof sdControllerWithPads>["ports"]>,
  options: BenchOptions = {},
) {
  const clock = sim.clock(dut.wb_clk_i, options.busClock ?? { frequency: "40MHz" });
  sim.clock(dut.sd_clk_i_pad, options.sdClock ?? { frequency: "50MHz" });
  const slave = {
    cyc: dut.wb_cyc_i,
    stb: dut.wb_stb_i,
    we: dut.wb_we_i,
    adr: dut.wb_adr_i,
    sel: dut.wb_sel_i,
    dat_w: dut.wb_dat_i,
    dat_r: dut.wb_dat_o,
    ack: dut.wb_ack_o,
  };
  const master = {
    cyc: dut.m_wb_cyc_o,
    stb: dut.m_wb_stb_o,
    we: dut.m_wb_we_o,
    adr: dut.m_wb_adr_o,
    sel: dut.m_wb_sel_o,
    cti: dut.m_wb_cti_o,
    bte: dut.m_wb_bte_o,
    dat_w: dut.m_wb_dat_o,
    dat_r: dut.m_wb_dat_i,
    ack: dut.m_wb_ack_i,
  };
  const bus = wishboneMaster(sim, clock, slave);
  const memory = wishboneMemory(sim, clock, master, { bigEndian: true, ...options.memory });
  wishboneMonitor(sim, clock, slave);
  wishboneMonitor(sim, clock, master, { waive: options.waive, onTransfer: options.onDma });
  const card = sdCard(sim, { clk: dut.sd_clk_o_pad, cmd: dut.sd_cmd, dat: dut.sd_dat }, options.card);
  dut.wb_rst_i.set(1);
  await clock.tick(2);
  dut.wb_rst_i.set(0);
  return { clock, bus, card, memory: memory.bytes, driver: sdDriver(sim, clock, bus, dut) };
}

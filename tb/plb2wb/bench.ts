import type { Plb2wbPorts } from "../../rtl/plb2wb/index.ts";
import type { Clock, ClockOptions, Dut, Simulation } from "../../sim/index.ts";
import type { PlbBusOptions } from "../models/plb/arbiter.ts";
import { plbBus, type PlbBus } from "../models/plb/master.ts";
import { plbMonitor, type PlbTransfer } from "../models/plb/monitor.ts";
import { wishboneMemory, type WishboneMemory, type WishboneMemoryOptions } from "../models/wishbone/memory.ts";
import { wishboneMonitor, type WishboneRule, type WishboneTransfer } from "../models/wishbone/monitor.ts";

export interface BenchOptions {
  /** The PLB's clock and, unless the bridge is synchronous, the Wishbone's. */
  readonly clocks?: readonly ClockOptions[];
  readonly bus?: PlbBusOptions;
  readonly memory?: WishboneMemoryOptions;
  readonly waive?: readonly WishboneRule[];
}

export interface Bench {
  readonly clk: Clock;
  readonly wbClk: Clock;
  readonly bus: PlbBus;
  readonly memory: WishboneMemory;
  readonly plb: ReturnType<typeof plbMonitor>;
  readonly wb: ReturnType<typeof wishboneMonitor>;
  /** What each monitor has seen, in order. */
  readonly transfers: readonly PlbTransfer[];
  readonly beats: readonly (WishboneTransfer & { readonly lock: number })[];
}

/** The bridge out of reset, between a PLB and a big-endian memory, with a monitor on each bus. */
export async function startBench(sim: Simulation, dut: Dut<Plb2wbPorts>, options: BenchOptions = {}): Promise<Bench> {
  const { clocks = [{ frequency: "100MHz" }, { frequency: "66MHz" }], waive } = options;
  const clk = sim.clock(dut.splb_clk, clocks[0]);
  const wbClk = clocks.length > 1 ? sim.clock(dut.wb_clk_i, clocks[1]) : clk;
  const pins = {
    cyc: dut.wb_cyc_o,
    stb: dut.wb_stb_o,
    we: dut.wb_we_o,
    adr: dut.wb_adr_o,
    sel: dut.wb_sel_o,
    dat_w: dut.wb_dat_o,
    dat_r: dut.wb_dat_i,
    ack: dut.wb_ack_i,
    err: dut.wb_err_i,
    rty: dut.wb_rty_i,
  };
  const transfers: PlbTransfer[] = [];
  const beats: Bench["beats"][number][] = [];
  const onTransfer = (beat: WishboneTransfer): void => void beats.push({ ...beat, lock: dut.wb_lock_o.get() });
  const bench = {
    bus: plbBus(sim, clk, dut, options.bus),
    memory: wishboneMemory(sim, wbClk, pins, { bigEndian: true, ...options.memory }),
    plb: plbMonitor(sim, clk, dut, { reset: dut.splb_rst, onAddress: (transfer) => void transfers.push(transfer) }),
    wb: wishboneMonitor(sim, wbClk, pins, { reset: dut.wb_rst_i, waive, onTransfer }),
  };
  dut.splb_rst.set(1);
  await clk.tick(2);
  dut.splb_rst.set(0);
  await Promise.all([clk.tick(4), wbClk.tick(4)]);
  return { ...bench, clk, wbClk, transfers, beats };
}

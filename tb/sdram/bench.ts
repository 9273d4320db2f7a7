import { sdramSettings, type sdramController, type SdramPart } from "../../rtl/sdram/index.ts";
import type { ClockOptions, Dut, InputPort, Simulation } from "../../sim/index.ts";
import { sdramModel, type SdramModelOptions } from "../models/sdram/model.ts";
import { wishboneMaster } from "../models/wishbone/master.ts";
import { wishboneMonitor, type WishboneRule } from "../models/wishbone/monitor.ts";
import { sdramPins } from "./pins.ts";

type Settings = ReturnType<typeof sdramSettings>;

export interface BenchOptions extends SdramModelOptions {
  readonly part: SdramPart;
  readonly busClock: ClockOptions;
  readonly sdramClock: { readonly period: number; readonly phase?: number };
  readonly settings?: Partial<Settings>;
  readonly waive?: readonly WishboneRule[];
}

export function applySettings(dut: Record<keyof Settings, InputPort>, settings: Settings): void {
  const ports = new Map(Object.entries(dut));
  for (const [name, value] of Object.entries(settings)) ports.get(name)?.set(value);
}

/** Puts the Wishbone controller between a master and a device model, and initialises it. */
export async function startController(
  sim: Simulation,
  dut: Dut<ReturnType<typeof sdramController>["ports"]>,
  options: BenchOptions,
) {
  const busClock = sim.clock(dut.wb_clk_i, options.busClock);
  const sdramClock = sim.clock(dut.sdram_clk, options.sdramClock);
  const pins = {
    cyc: dut.wb_cyc_i,
    stb: dut.wb_stb_i,
    we: dut.wb_we_i,
    adr: dut.wb_adr_i,
    sel: dut.wb_sel_i,
    cti: dut.wb_cti_i,
    dat_w: dut.wb_dat_i,
    dat_r: dut.wb_dat_o,
    ack: dut.wb_ack_o,
  };
  const bus = wishboneMaster(sim, busClock, pins, { wordAddressed: true });
  wishboneMonitor(sim, busClock, pins, { wordAddressed: true, waive: options.waive });
  const device = sdramModel(sim, sdramClock, sdramPins(dut), options);
  applySettings(dut, { ...sdramSettings(options.part, options.sdramClock.period), ...options.settings });
  await sdramClock.tick();
  dut.sdram_resetn.set(1);
  await sim.wait(options.part.powerUp);
  dut.cfg_sdr_en.set(1);
  await sdramClock.until(dut.sdr_init_done);
  return { bus, device, busClock, sdramClock };
}

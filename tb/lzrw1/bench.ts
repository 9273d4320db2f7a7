import type { lzrw1 } from "../../rtl/lzrw1/index.ts";
import type { Clock, Dut, Simulation } from "../../sim/index.ts";
import { wishboneMaster, type WishboneMaster } from "../models/wishbone/master.ts";
import { wishboneMemory, type WishboneMemory, type WishboneMemoryOptions } from "../models/wishbone/memory.ts";
import { wishboneMonitor, type WishboneMonitorOptions } from "../models/wishbone/monitor.ts";
import { lzrw1Driver, type Lzrw1Driver } from "./driver.ts";

export interface Bench extends Lzrw1Driver {
  readonly clk: Clock;
  readonly bus: WishboneMaster;
  readonly memory: WishboneMemory;
}

export interface BenchOptions {
  readonly memory?: WishboneMemoryOptions;
  /** For the monitor of the DMA port. */
  readonly monitor?: WishboneMonitorOptions;
  /** Clocks between two polls. */
  readonly pause?: number;
}

/** The bare core out of reset, between a host and a memory, with a monitor on each bus. */
export async function startBench(
  sim: Simulation,
  dut: Dut<typeof lzrw1.ports>,
  options: BenchOptions = {},
): Promise<Bench> {
  const clk = sim.clock(dut.clk, { frequency: "66MHz" });
  const slave = {
    cyc: dut.slcycxsi,
    stb: dut.slstbxsi,
    we: dut.slwexsi,
    sel: dut.slselxdi,
    adr: dut.sladrxdi,
    dat_w: dut.sldatxdi,
    dat_r: dut.sldatxdo,
    ack: dut.slackxso,
    err: dut.slerrxso,
  };
  const master = {
    cyc: dut.macycxso,
    stb: dut.mastbxso,
    we: dut.mawexso,
    sel: dut.maselxdo,
    adr: dut.maadrxdo,
    dat_w: dut.madatxdo,
    ack: dut.maackxsi,
    err: dut.maerrxsi,
  };
  const bus = wishboneMaster(sim, clk, slave, { wordAddressed: true });
  const memory = wishboneMemory(sim, clk, master, options.memory);
  wishboneMonitor(sim, clk, slave, { wordAddressed: true, reset: dut.rst });
  wishboneMonitor(sim, clk, master, { reset: dut.rst, ...options.monitor });
  dut.rst.set(1);
  await clk.tick(2);
  dut.rst.set(0);
  await clk.tick();
  return { clk, bus, memory, ...lzrw1Driver(bus, { pause: () => clk.tick(options.pause ?? 32) }) };
}

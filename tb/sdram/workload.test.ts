import { expect, test } from "vitest";
import { mt48lc2m32b2, sdramCore, sdramSettings } from "../../rtl/sdram/index.ts";
import { defineModule, instance, net, simulate } from "../../sim/index.ts";
import { runOnDeltawire } from "../bench/workload.ts";
import { sdramApplication, sdramStandIn } from "./index.ts";
import { workload } from "./workload.ts";

test("the workload's checksum is that of the sequence it wrote, and it keeps going", async () => {
  const sums = [0];
  for (let word = 1; sums.length < 5000;) {
    const last = sums.at(-1);
    sums.push((((last << 1) | (last >>> 31)) + word) >>> 0);
    word = ((word << 1) | (((word >>> 31) ^ (word >>> 21) ^ (word >>> 1) ^ word) & 1)) >>> 0;
  }
  const module = await workload.module();
  const wordsAfter = async (cycles) => sums.indexOf((await runOnDeltawire(module, workload, cycles)).checksum);
  const [early, late] = [await wordsAfter(10_000), await wordsAfter(40_000)];
  expect(early).toBeGreaterThan(300);
  expect(late).toBeGreaterThan(3.9 * early);
});

test("the stand-in follows each CAS latency and burst length, and write masks", async () => {
  const core = sdramCore({ dataWidth: 8 });
  const chip = sdramStandIn({ dataWidth: 8, columnBits: 11, rowBits: 1 });
  const { pad_clk: _clock, pad_sdr_din: _data, ...ports } = core.ports;
  const board = defineModule("board", ports, (io) => {
    const sdr_dq = net("dq", 8);
    instance("core", core, { ...io, pad_clk: io.clk, pad_sdr_din: sdr_dq });
    instance("chip", chip, { ...Object.fromEntries(Object.keys(chip.ports).map((name) => [name, io[name]])), sdr_dq });
    sdr_dq.drive(io.sdr_dout, io.sdr_den_n.not());
  });
  for (const mode of [0x20, 0x21, 0x22, 0x23, 0x30, 0x33])
    await simulate(board, async (sim, dut) => {
      const clk = sim.clock(dut.clk, { period: "10ns" });
      const part = { ...mt48lc2m32b2, dataWidth: 8, columnBits: 11 };
      const { cfg_sdr_width: sdr_width, ...settings } = sdramSettings(part, "10ns", { casLatency: mode >> 4 });
      const inputs = { ...settings, sdr_width, cfg_sdr_mode_reg: mode, cfg_sdr_en: 1, reset_n: 1 };
      for (const [name, value] of Object.entries(inputs)) dut[name].set(value);
      const request = sdramApplication(sim, clk, dut);
      await request({ address: 0x7fe, words: [0x11223344, 0x55667788, 0x99aabbcc], enables: [15, 6, 15] });
      expect(await request({ address: 0x7fd, length: 5 })).toEqual([0, 0x11223344, 0x667700, 0x99aabbcc, 0]);
      expect(await request({ address: 0x6fe, length: 1 })).toEqual([0]);
    });
});

import { lfsrStep } from "../../rtl/lib/crc.ts";
import { mt48lc2m32b2, sdramController, sdramSettings } from "../../rtl/sdram/index.ts";
import { group } from "../../rtl/lib/port-group.ts";
import { assert, cat, clocked, defineModule, input, instance, net, output, signals, when } from "../../sim/index.ts";
import type { Workload } from "../bench/workload.ts";
import { sdramStandIn } from "./stand-in.ts";

const clocks = { sdram_clk: 10_000, wb_clk: 13_000 };
const ports = { sdram_clk: input(1), wb_clk: input(1), rst: input(1), checksum: output(32, { init: 0 }) };
const taps = 0x8020_0003;

/** Writes 16 pseudo-random words from a pseudo-random address, reads them back, and starts again. */
const module = () =>
  defineModule("sdram_workload", ports, (io) => {
    const { written, expected, base, step } = signals(
      { written: 32, expected: 32, base: 15, step: 5 },
      { init: { written: 1, expected: 1 } },
    );
    const isReading = step.bit(4);
    const sdr_dq = net("sdr_dq", 16);
    const settings = sdramSettings({ ...mt48lc2m32b2, dataWidth: 16 }, clocks.sdram_clk);
    const controller = instance("controller", sdramController(), {
      ...settings,
      cfg_sdr_en: 1,
      sdram_clk: io.sdram_clk,
      sdram_resetn: 1,
      sdr_dq,
      wb_clk_i: io.wb_clk,
      wb_rst_i: io.rst,
      wb_cyc_i: 1,
      wb_stb_i: 1,
      wb_sel_i: 15,
      wb_we_i: isReading.not(),
      wb_adr_i: base.add(step.slice(3, 0).zext(15)).zext(26),
      wb_dat_i: written,
    });
    const chip = sdramStandIn();
    const { clk: _clk, sdr_dq: _dq, ...pins } = chip.ports;
    instance("chip", chip, { ...group(controller, pins), clk: io.sdram_clk, sdr_dq });

    clocked({ clock: io.wb_clk, reset: io.rst }, () =>
      when(controller.wb_ack_o, () => {
        step.assign(step.add(1));
        when(step.all(), () => base.assign(written.slice(14, 0)));
        when(isReading, () => {
          expected.assign(lfsrStep(expected, taps));
          io.checksum.assign(cat(io.checksum.slice(30, 0), io.checksum.msb()).add(controller.wb_dat_o));
          assert(controller.wb_dat_o.eq(expected), "a word came back changed");
        }).otherwise(() => written.assign(lfsrStep(written, taps)));
      }),
    );
  });

export const workload: Workload = { module, clocks };

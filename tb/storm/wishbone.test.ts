import { expect, test } from "vitest";
import { stormWishbone } from "../../rtl/storm/index.ts";
import { defineModule, input, instance, output, simulate } from "../../sim/index.ts";
import { wishboneRam } from "../../rtl/lib/wishbone/ram.ts";
import { wishboneMemory } from "../models/wishbone/memory.ts";
import { wishboneMonitor } from "../models/wishbone/monitor.ts";
import { assemble } from "./fixtures/assemble.ts";
import { control, flush, clearData, moduleOf, withVectors } from "./fixtures/bench.ts";

const bundled = stormWishbone();

test.each([
  ["ack", 0x1234],
  ["err", 0xedcb],
  ["rty", 0xedcb],
])("on the bundle, the answer %s makes the program show %i", (given, shown) =>
  simulate(bundled, async (sim, dut) => {
    const clock = sim.clock(dut.clk, { period: "10ns" });
    const tags = new Set();
    const answer = (address) => (address === 0x1000 ? given : "ack");
    const memory = wishboneMemory(sim, clock, dut.wb, { pipelined: true, stalls: 0.3, answer });
    wishboneMonitor(sim, clock, dut.wb, { pipelined: true, onTransfer: () => tags.add(dut.tag.get()) });
    const { words } = assemble(`${withVectors({ dataAbort: "mvn r0, r0" })} msr cpsr_x, #0
      mrc p15, 0, r0, c13, c0; mov r0, r0, lsr #16; mov r7, #0x1000; ldr r1, [r7]; b show; show: mcr p15, 0, r0, c13, c0; b .`);
    words.forEach((word, index) => memory.setWord(4 * index, word));
    dut.port_in.set(0x1234);
    // Too few for a time-out to bring the abort.
    await clock.tick(200);
    expect([dut.port_out.get(), [...tags]]).toEqual([shown, [0x3f, 0x1f]]);
  }),
);

test("a classic slave works if it halts each strobe until its answer", () => {
  const { words } = assemble(`mov r7, #0x100; mov r0, #1; mov r1, #2; mov r2, #4; mov r3, #8; stmia r7, {r0-r3}
    ${control(flush | clearData)}; ldmia r7, {r1-r4}; add r0, r1, r2, lsl #4; add r0, r0, r3, lsl #8; add r0, r0, r4, lsl #12
    mcr p15, 0, r0, c13, c0; b .`);
  const system = defineModule("classic", { clk: input(1), shown: output(16) }, ({ clk, shown }) => {
    const core = instance("core", moduleOf("plain"), { core_clk_i: clk, rst_i: 0, io_port_o: shown });
    const request = {
      cyc: core.wb_cyc_o,
      stb: core.wb_stb_o,
      we: core.wb_we_o,
      adr: core.wb_adr_o,
      dat_w: core.wb_data_o,
    };
    const { wb } = instance("ram", wishboneRam({ size: 1024, init: words }), { clk, rst: 0, wb: request });
    core.wb_data_i.assign(wb.dat_r);
    core.wb_ack_i.assign(wb.ack);
    core.wb_halt_i.assign(core.wb_stb_o.and(wb.ack.not()));
  });
  return simulate(system, async (sim, dut) => {
    await sim.clock(dut.clk, { period: "10ns" }).tick(300);
    expect(dut.shown.get()).toBe(0x8421);
  });
});

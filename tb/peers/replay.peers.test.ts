import { expect, test, vi } from "vitest";
import { clocked, defineModule, inout, input, memory, output, simulate, toVerilog } from "../../sim/index.ts";
import { lint } from "./fixtures/judges.ts";
import { replayUnderIcarus } from "./index.ts";

const ports = {
  clk: input(1),
  d: input(4),
  q: output(4, { init: 0 }),
  echo: output(4),
  entry: output(8),
  pad: inout(1),
};
const summer = defineModule("summer", ports, (io) => {
  clocked({ clock: io.clk }, () => io.q.assign(io.q.add(io.d)));
  clocked({ clock: io.q.bit(0) }, () => io.echo.assign(io.d));
  io.entry.assign(memory("rom", { width: 8, depth: 16 }).read(io.q));
  io.pad.drive(0, io.q.bit(1));
});
const running =
  (testbench, more = {}) =>
  (options) =>
    simulate(summer, { ...options, ...more }, (sim, dut) =>
      testbench(sim, dut, sim.clock(dut.clk, { period: "10ns" })),
    );
const counting = running(async (_, dut, clk) => {
  dut.d.set(1);
  await clk.tick(20);
});

test("a replay counts what it compared, and can stop early", async () => {
  // The 17 bits of output are compared at the start, after the set, and at each edge.
  expect(await replayUnderIcarus(counting)).toEqual({ steps: 40, bits: 41 * 17 });
  expect(await replayUnderIcarus(counting, { steps: 5 })).toEqual({ steps: 5, bits: 6 * 17 });
});

test.each([
  ["q + d", "q - d", "At 5 ns, the Verilog export differs:\n  summer.q is 1111 under Icarus, but 0001 in deltawire"],
  ["q = 4'd0", "q", "At 0 ns, the Verilog export differs:\n  summer.q is xxxx under Icarus"],
  ["posedge clk", "negedge clk", "the Verilog export differs"],
  ["1'bz", "1'b0", "summer.pad is 0 under Icarus, but z in deltawire"],
  ["endmodule", "initial #9 $finish; endmodule", "Icarus ended after"],
  ["endmodule", "", "iverilog failed"],
])("it fails when %s becomes %s", async (right, wrong, message) => {
  await expect(replayUnderIcarus(counting, { edit: (text) => text.replace(right, wrong) })).rejects.toThrow(message);
});

test("it keeps the order of sets, the delta cycle of a process's writes, and loads through the back door", async () => {
  const byHand = (options) =>
    simulate(summer, options, (sim, dut) => {
      sim.memory("rom").load([5, 6, 7, 8], 1);
      [dut.d, dut.clk].forEach((port) => port.set(1));
      dut.clk.set(0);
      dut.clk.set(1);
      dut.d.set(9);
      sim.memory("rom").set(2, 99);
      expect([dut.q.get(), dut.entry.get()]).toEqual([2, 99]);
    });
  expect((await replayUnderIcarus(byHand)).steps).toBe(1);
  const byProcess = running(async (sim, dut, clk) => {
    sim.onEdge(clk, () => dut.d.set((dut.d.get() + 3) % 16));
    await clk.tick(30);
  });
  expect((await replayUnderIcarus(byProcess)).steps).toBe(60);
});

test("it starts from a snapshot", async () => {
  const from = await running(async (sim, dut, clk) => {
    sim.memory("rom").load([1, 2, 3, 4, 5, 6, 7, 8]);
    dut.d.set(1);
    await clk.tick(3);
    return sim.snapshot();
  })({});
  expect((await replayUnderIcarus(running((_, __, clk) => clk.tick(4), { from }))).steps).toBe(8);
});

test("a failing testbench, a run that drops its options and a missing tool are errors", async () => {
  await expect(
    replayUnderIcarus(
      running(() => expect(1).toBe(2)),
      { steps: 5 },
    ),
  ).rejects.toThrow("expected 1 to be 2");
  await expect(replayUnderIcarus(() => counting({}))).rejects.toThrow("There is nothing to replay.");
  vi.stubEnv("PATH", "");
  await expect(replayUnderIcarus(counting).finally(() => vi.unstubAllEnvs())).rejects.toThrow("apt install iverilog");
});

test("the lint of these tests can fail", () =>
  expect(lint(toVerilog(summer).replace("q + d", "q + clk"))).rejects.toThrow("%Warning-WIDTH"));

import { expect, test } from "vitest";
import { stream } from "../../rtl/lib/buses.ts";
import { clocked, connect, defineModule, flip, input, output, signal, simulate } from "../../sim/index.ts";
import { scoreboard, streamMonitor, streamSink, streamSource } from "./index.ts";

const bus = stream({ byte: 8, last: 1 });
const cable = defineModule("cable", { clk: input(1), rst: input(1), x: output(1), from: flip(bus), to: bus }, (io) => {
  const never = signal("never", 1);
  clocked({ clock: io.clk }, () => never.assign(never));
  io.x.assign(never);
  connect(io.from, io.to);
});
const words = Array.from({ length: 50 }, (_, byte) => ({ byte, last: byte % 2 }));
const run = (body, engine = "compiled") =>
  simulate(cable, { engine }, (sim, dut) => body(sim, dut, sim.clock(dut.clk, { period: "10ns" })));

test.each([0, 0.5])("words pass in order, with pauses of %d", (pauses) =>
  run(async (sim, dut, clk) => {
    const board = scoreboard(sim);
    const [source, sink] = [
      streamSource(sim, clk, dut.from, { pauses }),
      streamSink(sim, clk, dut.to, { pauses, seed: 2 }),
    ];
    const monitor = streamMonitor(sim, clk, dut.to, { onTransfer: board.observe });
    await clk.tick(100);
    words.forEach(board.expect);
    await Promise.all([source.send(words.slice(0, 9)), source.send(words.slice(9)), board.drained()]);
    expect([await sink.receive(50), monitor.transfers, board.matched, dut.to.valid.get()]).toEqual([words, 50, 50, 0]);
    if (pauses === 0) expect(clk.cycles).toBe(150);
    else expect(clk.cycles).toBeGreaterThan(200);
  }),
);

test("the monitor catches each broken rule, but not in reset", async () => {
  const offered = (change, unknown) =>
    run(async (sim, dut, clk) => {
      streamMonitor(sim, clk, { ...dut.to, ...(unknown && { [unknown]: dut.x }) }, { reset: dut.rst });
      dut.from.valid.set(1);
      await clk.tick();
      change(dut);
      await clk.tick();
    }, "reference");
  await expect(offered((dut) => dut.from.valid.set(0))).rejects.toThrow("At 15 ns, cable.to_valid fell before");
  await expect(offered((dut) => dut.from.data.last.set(1))).rejects.toThrow("cable.to_data_last changed before");
  for (const pin of ["valid", "ready"]) await expect(offered(() => {}, pin)).rejects.toThrow("cable.x is X");
  await offered((dut) => [dut.from.valid.set(0), dut.rst.set(1)]);
});

test("a scoreboard reports a wrong, an extra and a missing item, and orders by key", () =>
  run((sim) => {
    const board = scoreboard(sim, { name: "dma", key: ([channel]) => channel });
    [
      ["a", 1],
      ["a", 2],
      ["b", 3],
    ].forEach(board.expect);
    board.observe(["b", 3]);
    expect(() => board.observe(["a", 2])).toThrow("after 1 matches, dma expected [ 'a', 1 ], but got [ 'a', 2 ]");
    expect(() => board.observe(["b", 3])).toThrow("expected nothing");
    expect(board.finish).toThrow("still expects 2, first [ 'a', 1 ]");
    [
      ["a", 1],
      ["a", 2],
    ].forEach(board.observe);
    board.finish();
  }));

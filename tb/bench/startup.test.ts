import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { defineModule, input, output, simulate } from "../../sim/index.ts";
import { accumulator, stack } from "../property/fixtures/designs.ts";
import { startupMicroseconds } from "./startup.ts";

describe.each(["compiled", "reference"] as const)("snapshots on the %s engine", (engine) => {
  const module = stack();
  const boot = () =>
    simulate(module, { engine }, async (sim, dut) => {
      const clk = sim.clock(dut.clk, { period: "10ns" });
      dut.push.set(1);
      dut.data.set(11);
      await clk.tick();
      dut.data.set(22);
      await clk.tick();
      const snapshot = sim.snapshot();
      await clk.tick();
      return snapshot;
    });

  test("hold registers, memories and inputs, and no run changes them", async () => {
    const from = await boot();
    const push = (byte: number) =>
      simulate(module, { engine, from }, async (sim, dut) => {
        const start = [sim.now, sim.probe("size").get(), dut.top.get(), dut.push.get()];
        sim.memory("entries").set(1, byte);
        dut.data.set(byte + 1);
        await sim.clock(dut.clk, { period: "10ns" }).tick();
        return [start, [0, 1, 2].map((index) => sim.memory("entries").get(index)), sim.probe("size").get()];
      });
    const results = [await push(30), ...(await Promise.all([push(40), push(50)]))];
    expect(results).toEqual([30, 40, 50].map((byte) => [[0, 2, 22, 1], [11, byte, byte + 1], 3]));
    expect(await simulate(module, { engine }, (sim, dut) => [sim.probe("size").get(), dut.push.get()])).toEqual([0, 0]);
  });

  test("fit no other module or engine", async () => {
    const from = await boot();
    await expect(simulate(stack(), { engine, from }, () => {})).rejects.toThrow("fits only that module object");
    const other = engine === "compiled" ? "reference" : "compiled";
    await expect(simulate(module, { engine: other, from }, () => {})).rejects.toThrow("on the same engine");
  });
});

test("memory stays flat over 100,000 simulations", async () => {
  setFlagsFromString("--expose-gc");
  const collect: () => void = runInNewContext("gc");
  const module = accumulator(8);
  const snapshot = await simulate(module, (sim) => sim.snapshot());
  const bytesAfter = async (runs: number) => {
    for (let run = 0; run < runs; run++) {
      const from = run % 2 === 0 ? undefined : snapshot;
      await simulate(module, { from, vcd: false }, (sim, dut) => sim.clock(dut.clk, { period: 10 }).tick());
    }
    collect();
    const { heapUsed, external } = process.memoryUsage();
    return heapUsed + external;
  };
  const before = await bytesAfter(2000);
  // Less than the smallest object for each run.
  expect((await bytesAfter(100_000)) - before).toBeLessThan(16 * 100_000);
});

test("many starts elaborate a module once", async () => {
  let elaborations = 0;
  const module = defineModule("through", { a: input(1), y: output(1) }, (io) => (elaborations++, io.y.assign(io.a)));
  await startupMicroseconds(module, 20);
  expect(elaborations).toBe(1);
});

import { expect, test } from "vitest";
import { clocked, defineModule, input, latch, output, signal, simulate, when } from "../index.ts";

const counter = defineModule("counter", { clk: input(1), rst: input(1), count: output(8, { init: 7 }) }, (io) =>
  clocked({ clock: io.clk, asyncReset: io.rst }, () => io.count.assign(io.count.add(1))),
);

test("a reset that stays on undoes clock edges, and a plugin's write", () => {
  let upset;
  const attach = (kernel) =>
    void (upset = () => kernel.write(kernel.engine.writer(kernel.design.registers[0].state), 99));
  return simulate(counter, { plugins: [{ attach }] }, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "10ns" });
    upset();
    expect(dut.count.get()).toBe(99);
    dut.rst.set(1);
    await clk.tick(100);
    expect(dut.count.get()).toBe(7);
    upset();
    expect(dut.count.get()).toBe(7);
  });
});

test("a latch that a clock opens follows its data in the middle of a sprint", () => {
  const ports = { clk: input(1), gate: input(1), sum: output(16, { init: 0 }) };
  const design = defineModule("latched", ports, (io) => {
    const [count, held] = ["count", "held"].map((name) => signal(name, 16, { init: 0 }));
    latch(() => when(io.gate, () => held.assign(count)));
    clocked({ clock: io.clk }, () => {
      count.assign(count.add(1));
      io.sum.assign(io.sum.add(held));
    });
  });
  const sumOn = (engine) =>
    simulate(design, { engine }, async (sim, dut) => {
      sim.clock(dut.gate, { period: 74 });
      await sim.clock(dut.clk, { period: 10 }).tick(300);
      return dut.sum.get();
    });
  return Promise.all([sumOn("compiled"), sumOn("reference")]).then(([compiled, reference]) =>
    expect(compiled).toBe(reference),
  );
});

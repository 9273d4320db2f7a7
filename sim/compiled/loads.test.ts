import { expect, test } from "vitest";
import { clocked, defineModule, input, output, signal, simulate } from "../index.ts";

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

test.each(["a clock", "a register"])("a reset that %s raises acts in the middle of a sprint", (source) => {
  const design = defineModule("cleared", { clk: input(1), slow: input(1), sum: output(16, { init: 0 }) }, (io) => {
    const [time, count] = ["time", "count"].map((name) => signal(name, 16, { init: 0 }));
    clocked({ clock: io.clk, asyncReset: source === "a clock" ? io.slow : time.bit(2) }, () =>
      count.assign(count.add(1)),
    );
    clocked({ clock: io.clk }, () => {
      time.assign(time.add(1));
      io.sum.assign(io.sum.add(count));
    });
  });
  return simulate(design, async (sim, dut) => {
    sim.clock(dut.slow, { period: 80 });
    await sim.clock(dut.clk, { period: 10 }).tick(800);
    // Of each eight edges, four see the count at 0, 1, 2 and 3, and four see it in reset.
    expect(dut.sum.get()).toBe(600);
  });
});

import { expect, test } from "vitest";
import { clocked, defineModule, input, output, simulate } from "../index.ts";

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

import { expect, test } from "vitest";
import { clocked, defineModule, input, output, simulate } from "../index.ts";

const counter = defineModule(
  "counter",
  { clk: input(1), other: input(1), inverted: output(1), count: output(8, { init: 0 }) },
  (io) => {
    clocked({ clock: io.clk }, () => io.count.assign(io.count.add(1)));
    io.inverted.assign(io.clk.not());
  },
);

test.each(["compiled", "reference"] as const)(
  "a fall that the circuit ignores is still seen by all else (%s)",
  (engine) =>
    simulate(counter, { engine }, async (sim, dut) => {
      const clk = sim.clock(dut.clk, { period: 10 });
      sim.clock(dut.other, { period: 20 });
      const seen: string[] = [];
      const note = (what) => () => void seen.push(`${sim.now} ${what} ${dut.clk.get()}`);
      sim.onEdge(clk, note("rise"));
      sim.onEdge(dut.other, note("other"));
      await sim.wait(22);
      note("timer")();
      await clk.tick();
      const stop = sim.onEdge(dut.inverted, note("inverted"));
      await clk.tick();
      stop();
      await sim.falling(dut.clk);
      note("fall")();
      expect(seen.join(", ")).toBe(
        "5 rise 1, 10 other 0, 15 rise 1, 22 timer 0, 25 rise 1, 30 other 0, 30 inverted 0, 35 rise 1, 40 fall 0",
      );
      expect(dut.count.get()).toBe(4);
    }),
);

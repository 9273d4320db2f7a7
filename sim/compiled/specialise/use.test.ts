import { expect, test } from "vitest";
import { clocked, defineModule, input, output, signal, simulate, when } from "../../index.ts";

const alarm = defineModule("alarm", { fast: input(1), slow: input(1), late: output(16, { init: 0 }) }, (io) => {
  const time = signal("time", 16, { init: 0 });
  const rung = signal("rung", 1, { init: 0 });
  clocked({ clock: io.fast }, () => {
    time.assign(time.add(1));
    when(time.eq(5000), () => rung.assign(1));
  });
  clocked({ clock: io.slow }, () => when(rung, () => io.late.assign(io.late.add(1))));
});

test("a domain sees idle state wake in another, in the middle of a sprint", () =>
  simulate(alarm, { passes: { specialiseAfter: 4 } }, async (sim, dut) => {
    sim.clock(dut.fast, { period: 10 });
    sim.clock(dut.slow, { period: 30 });
    await sim.wait(60_000);
    // It rings at 50,005 ps. The slow clock rises at 15 + 30 n: from 50,025 to 59,985.
    expect(dut.late.get()).toBe(333);
  }));

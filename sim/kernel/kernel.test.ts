import { describe, expect, test } from "vitest";
import { clocked, defineModule, input, latch, memory, output, picoseconds, signal, simulate, when } from "../index.ts";

const counter = defineModule(
  "counter",
  { clk: input(1), step: input(16), count: output(16, { init: 0 }), hundred: output(1), loose: output(64) },
  (io) => {
    const log = memory("log", { width: 16, depth: 4 });
    clocked({ clock: io.clk }, () => {
      io.count.assign(io.count.add(io.step));
      log.write(io.count.slice(1, 0), io.count);
      when(io.hundred, () => io.loose.assign(1n << 63n));
    });
    io.hundred.assign(io.count.eq(100));
  },
);

describe.each(["compiled", "reference"] as const)("%s engine", (engine) => {
  const counting = (testbench, options = {}) =>
    simulate(counter, { engine, ...options }, (sim, dut) => {
      dut.step.set(1);
      return testbench(sim, dut, sim.clock(dut.clk, { period: "10ns" }));
    });

  test("a clock starts low, and keeps its level and count through long waits", () =>
    counting(async (sim, dut, clk) => {
      for (const [time, level, cycles] of [
        [4999, 0, 0],
        [5000, 1, 1],
        [1_002_000, 0, 100],
        [2_007_000, 1, 201],
        [3_000_000, 0, 300],
      ]) {
        await sim.wait(time - sim.now);
        expect([dut.clk.get(), clk.cycles, dut.count.get()]).toEqual([level, cycles, cycles]);
      }
    }));

  test("a stopped clock goes on where it was, and so do its waits", () =>
    counting(async (sim, dut, clk) => {
      const ticks = sim.fork(async () => (await clk.tick(50), sim.now));
      await sim.wait("22ns");
      clk.stop();
      await sim.wait("1us");
      clk.start();
      expect([await ticks, dut.count.get()]).toEqual([1_495_000, 50]);
    }));

  test("until ends at the edge that samples the signal high, or rejects with its name", () =>
    counting(async (sim, dut, clk) => {
      expect(await clk.until(dut.hundred)).toBe(101);
      expect([sim.now, dut.hundred.get()]).toEqual([1_005_000, 0]);
      expect(await clk.until(() => dut.count.get() === 105)).toBe(5);
      await expect(clk.until(dut.hundred, { limit: 200 })).rejects.toThrow(
        "At 3055 ns, counter.hundred has not been high in 200 ticks",
      );
    }));

  test("a process runs at once and on each change, and its writes wait for the next delta", () =>
    counting(async (sim, dut, clk) => {
      const runs = [];
      const stop = sim.process([dut.hundred], () => {
        dut.step.set(dut.hundred.get() === 1 ? 50 : 1);
        runs.push([sim.now, dut.step.get()]);
      });
      await clk.tick(200);
      stop();
      expect(runs).toEqual([
        [0, 1],
        [995_000, 1],
        [1_005_000, 50],
      ]);
      expect(dut.count.get()).toBe(249);
    }));

  test("a write from onEdge is not seen by the registers of that edge", () =>
    counting(async (sim, dut, clk) => {
      sim.onEdge(clk, () => dut.step.set(dut.step.get() * 2));
      await clk.tick(4);
      expect(dut.count.get()).toBe(1 + 2 + 4 + 8);
    }));

  test("edges, changes, events and a process's own promise wake tasks at their instant", () =>
    counting(async (sim, dut, clk) => {
      const timeOf = async (wait) => (await wait, sim.now);
      const event = sim.event();
      const own = new Promise((resolve) => sim.onEdge(dut.hundred, () => resolve(event.fire())));
      const waits = [
        sim.rising(dut.hundred),
        sim.falling(dut.hundred),
        sim.changed(dut.count),
        event.wait(),
        own,
        clk.tick(300),
      ];
      expect(await Promise.all(waits.map(timeOf))).toEqual([995_000, 1_005_000, 5000, 995_000, 995_000, 2_995_000]);
    }));

  test("a promise that a busy process settles wakes its task at that instant", () =>
    counting(async (sim, dut, clk) => {
      const own = new Promise((resolve) => sim.onEdge(clk, () => dut.count.get() === 150 && resolve(0)));
      const nested = async () => (await Promise.all([own, own]), sim.now);
      expect(await Promise.all([nested(), clk.tick(200)])).toEqual([1_505_000, undefined]);
    }));

  test("simulations of one module run side by side, and each starts afresh", async () => {
    const count = (ticks) => counting(async (_, dut, clk) => (await clk.tick(ticks), dut.count.get()));
    expect(await Promise.all([300, 7, 20].map(count))).toEqual([300, 7, 20]);
    expect(await count(1)).toBe(1);
  });

  test("a snapshot carries registers and memories, and does not change", async () => {
    const from = await counting(async (sim, _, clk) => (await clk.tick(10), sim.snapshot()));
    for (const ticks of [5, 1]) {
      await counting(
        async (sim, dut, clk) => {
          expect(sim.memory("log").get(2)).toBe(6);
          await clk.tick(ticks);
          expect(dut.count.get()).toBe(10 + ticks);
        },
        { from },
      );
    }
  });

  test("a time step that never settles names the restless signals", async () => {
    const ring = defineModule("ring", { go: input(1) }, (io) => {
      const flap = signal("flap", 1, { init: 0 });
      latch(() => when(io.go, () => flap.assign(flap.not())));
    });
    await expect(simulate(ring, { engine }, (_, dut) => dut.go.set(1))).rejects.toThrow(
      "after 10000 delta cycles. These keep changing: ring.flap.",
    );
  });

  test("an abort ends an endless simulation", async () => {
    const controller = new AbortController();
    setImmediate(() => controller.abort(new Error("enough")));
    await expect(counting((sim) => sim.wait("1000s"), { signal: controller.signal })).rejects.toThrow("enough");
  });

  test("misuse of ports and paths is explained", async () => {
    const ended = await counting((sim, dut) => {
      expect(() => dut.step.set(65_536)).toThrow("65536 does not fit counter.step, which has 16 bits");
      expect(() => dut.step.set(-1)).toThrow("-1 does not fit counter.step");
      expect(() => dut.count.set(1)).toThrow("counter.count is an output");
      expect(() => dut.loose.get()).toThrow("Use getBig()");
      expect(() => sim.probe("cuont")).toThrow('There is no signal "cuont". counter has: clk, step, count');
      expect(() => sim.memory("log").set(4, 0)).toThrow("counter.log has 4 entries, and none at 4.");
      expect(() => sim.clock(dut.clk, { period: "5ns" })).toThrow("has a running clock already");
      return dut;
    });
    expect(() => ended.count.get()).toThrow("after its simulation had ended");
  });
});

test("state without init is X, 0 or seeded noise", async () => {
  const bits = (options) => simulate(counter, options, (_, dut) => dut.loose.bits());
  expect(await bits({ engine: "reference" })).toBe("x".repeat(64));
  const [one, again, other] = [
    await bits({ randomize: 1 }),
    await bits({ randomize: 1 }),
    await bits({ randomize: 2 }),
  ];
  expect([one === again, one === other]).toEqual([true, false]);
  expect(await bits({})).toBe("0".repeat(64));
  await expect(simulate(counter, { engine: "reference" }, (_, dut) => dut.loose.getBig())).rejects.toThrow(
    "has no init",
  );
});

test("durations are whole picoseconds", () => {
  expect(["10ns", "2.5ns", "1.001 ns", "3us", "1ms", "1s", 7].map(picoseconds)).toEqual([
    1e4, 2500, 1001, 3e6, 1e9, 1e12, 7,
  ]);
  for (const bad of ["10", "0.5ps", "-1ns", "1 parsec", 1.5, NaN])
    expect(() => picoseconds(bad)).toThrow("is not a duration");
});

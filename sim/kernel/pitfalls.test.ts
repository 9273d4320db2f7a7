// Kinds of fault that other simulators have shipped, each on both engines.
import { readFile } from "node:fs/promises";
import { describe, expect, test } from "vitest";
import { cat, clocked, defineModule, input, lit, memory, mux, output, signal, simulate, when } from "../index.ts";

const flop = defineModule("flop", { clk: input(1), d: input(8), q: output(8, { init: 0 }), next: output(8) }, (io) => {
  clocked({ clock: io.clk }, () => io.q.assign(io.d));
  io.next.assign(io.q.add(1));
});

describe.each(["compiled", "reference"] as const)("%s engine", (engine) => {
  const run = (module, testbench) => simulate(module, { engine }, testbench);
  const evaluate = (widths: number[], build, ...values) => {
    let width;
    const inputs = widths.map((bits) => input(bits));
    defineModule("width", { inputs }, (io) => void (width = build(...io.inputs).width)).netlist();
    const module = defineModule("f", { inputs, y: output(width) }, (io) => io.y.assign(build(...io.inputs)));
    return run(module, (_, dut) => {
      values.forEach((value, index) => dut.inputs[index].set(value));
      return dut.y.getBig();
    });
  };

  test("after a tick all is settled; only sample and onEdge see the values before the edge", () =>
    run(flop, async (sim, dut) => {
      const clk = sim.clock(dut.clk, { period: "10ns" });
      const before = [];
      sim.onEdge(dut.clk, () => before.push(dut.next.get()));
      dut.d.set(7);
      await clk.tick();
      expect([sim.now, dut.q.get(), dut.next.get()]).toEqual([5000, 7, 8]);
      dut.d.set(9);
      expect(await clk.sample({ q: dut.q, d: dut.d })).toEqual({ q: 7, d: 9 });
      expect([dut.q.get(), before]).toEqual([9, [1, 8]]);
    }));

  test.each([true, false])("a monitor's log does not depend on the order of tasks (driver first: %s)", (driverFirst) =>
    run(flop, async (sim, dut) => {
      const clk = sim.clock(dut.clk, { period: "10ns" });
      const log = [];
      const driver = async () => {
        for (let value = 1; value <= 4; value++) {
          await clk.tick();
          dut.d.set(value);
        }
      };
      const monitor = async () => {
        while (log.length < 4) log.push(await clk.sample(dut.d));
      };
      await Promise.all((driverFirst ? [driver, monitor] : [monitor, driver]).map((task) => sim.fork(task)));
      expect(log).toEqual([0, 1, 2, 3]);
    }),
  );

  test("coincident edges of two clocks swap values", () => {
    const ports = { fast: input(1), slow: input(1), a: output(8, { init: 1 }), b: output(8, { init: 2 }) };
    const swap = defineModule("swap", ports, (io) => {
      clocked({ clock: io.fast }, () => io.a.assign(io.b.add(10)));
      clocked({ clock: io.slow }, () => io.b.assign(io.a));
    });
    return run(swap, async (sim, dut) => {
      sim.clock(dut.fast, { period: "3ns" });
      sim.clock(dut.slow, { period: "5ns" });
      // Rises at 1.5 and 4.5, at 2.5, and together at 7.5.
      await sim.wait("7ns");
      expect([dut.a.get(), dut.b.get()]).toEqual([22, 12]);
      await sim.wait("0.5ns");
      expect([dut.a.get(), dut.b.get()]).toEqual([22, 22]);
      // Then at 10.5 and 13.5, 12.5, 16.5, 17.5, 19.5, and together at 22.5.
      await sim.wait("15ns");
      expect([dut.a.get(), dut.b.get()]).toEqual([52, 52]);
    });
  });

  test("a gated clock captures old data, and a divided one new data", () => {
    const ports = { clk: input(1), en: input(1), count: output(8, { init: 0 }), gated: output(8), divided: output(8) };
    const copies = defineModule("copies", ports, (io) => {
      clocked({ clock: io.clk }, () => io.count.assign(io.count.add(1)));
      clocked({ clock: io.clk.and(io.en) }, () => io.gated.assign(io.count));
      clocked({ clock: io.count.bit(0) }, () => io.divided.assign(io.count));
    });
    return run(copies, async (sim, dut) => {
      dut.en.set(1);
      await sim.clock(dut.clk, { period: "10ns" }).tick(41);
      expect([dut.count.get(), dut.gated.get(), dut.divided.get()]).toEqual([41, 40, 41]);
    });
  });

  test("a ripple counter misses no edge and settles within the time step", () => {
    const ripple = defineModule("ripple", { clk: input(1), value: output(4), wraps: output(8, { init: 0 }) }, (io) => {
      const stages = [0, 1, 2, 3].map((index) => signal(`stage${index}`, 1, { init: 0 }));
      stages.forEach((stage, index) =>
        clocked({ clock: index === 0 ? io.clk : stages[index - 1].not() }, () => stage.assign(stage.not())),
      );
      clocked({ clock: stages[3], edge: "falling" }, () => io.wraps.assign(io.wraps.add(1)));
      io.value.assign(cat(...stages.toReversed()));
    });
    return run(ripple, async (sim, dut) => {
      await sim.clock(dut.clk, { period: "10ns" }).tick(160);
      expect([dut.value.get(), dut.wraps.get()]).toEqual([0, 10]);
    });
  });

  test("an asynchronous reset acts with the clock stopped and from time 0, and holds", () => {
    const counter = defineModule(
      "counter",
      { clk: input(1), run: input(1), q: output(8, { init: 9, reset: 5 }) },
      (io) => clocked({ clock: io.clk, asyncReset: io.run.not() }, () => io.q.assign(io.q.add(1))),
    );
    return run(counter, async (sim, dut) => {
      expect(dut.q.get()).toBe(5);
      const clk = sim.clock(dut.clk, { period: "10ns" });
      await clk.tick(20);
      expect(dut.q.get()).toBe(5);
      dut.run.set(1);
      await clk.tick(20);
      expect(dut.q.get()).toBe(25);
      clk.stop();
      dut.run.set(0);
      expect(dut.q.get()).toBe(5);
    });
  });

  test("signedness and width belong to the operation", async () => {
    expect(await evaluate([8, 8], (a, b) => a.sra(1).and(b), 0x80, 0xff)).toBe(0xc0n);
    expect(await evaluate([16], (a) => a.add(a).shr(1).zext(32), 0x8000)).toBe(0n);
  });

  test("shift counts are not masked", async () => {
    for (const op of ["shl", "shr"]) {
      expect(await evaluate([4, 6], (a, n) => a[op](n), 0xf, 35)).toBe(0n);
      expect(await evaluate([4], (a) => a[op](35), 0xf)).toBe(0n);
      expect(await evaluate([64, 70], (a, n) => a[op](n), 5n << 30n, 1n << 64n)).toBe(0n);
    }
    expect(await evaluate([65, 7], (a, n) => a.sra(n), 1n << 64n, 4)).toBe(0x1fn << 60n);
    expect(await evaluate([65, 7], (a, n) => a.sra(n), 1n << 64n, 127)).toBe((1n << 65n) - 1n);
  });

  test("a signal of no bits reads 0", async () => {
    expect(await evaluate([0], (a) => cat(lit(2, 3), a.add(a), a.eq(0), a.any()))).toBe(0b1110n);
    expect(await evaluate([0], (a) => a.not(), 0)).toBe(0n);
  });

  test("memory reads are old data, later writes win, and writes out of range are dropped", () => {
    const ports = { clk: input(1), first: input(3), second: input(3), old: output(8) };
    const ram = defineModule("ram", ports, (io) => {
      const [five, neighbour] = ["five", "neighbour"].map((name) => memory(name, { width: 8, depth: 5, init: 1 }));
      clocked({ clock: io.clk }, () => {
        five.write(io.first, 0xaa);
        five.write(io.second, 0xbb);
        when(io.first.eq(5), () => neighbour.write(0, 0));
        io.old.assign(five.read(io.first));
      });
    });
    return run(ram, async (sim, dut) => {
      const clk = sim.clock(dut.clk, { period: "10ns" });
      const write = async (first, second) => {
        dut.first.set(first);
        dut.second.set(second);
        await clk.tick();
        return dut.old.get();
      };
      const contents = (name) => [0, 1, 2, 3, 4].map((index) => sim.memory(name).get(index));
      expect([await write(0, 1), await write(2, 2), await write(6, 7)]).toEqual([1, 1, 0]);
      expect([contents("five"), contents("neighbour")]).toEqual([
        [0xaa, 0xbb, 0xbb, 1, 1],
        [1, 1, 1, 1, 1],
      ]);
    });
  });

  test.each([31, 32, 33, 53, 63, 64, 65, 128, 1000, 1100])(
    "arithmetic is exact at %i bits, also division by zero",
    async (width) => {
      const max = (1n << BigInt(width)) - 1n;
      const min = 1n << BigInt(width - 1);
      const cases = [
        ["add", max, 2n, 1n],
        ["sub", 0n, 1n, max],
        ["mul", max, max - 2n, 3n],
        ["div", max, 2n, min - 1n],
        ["rem", min + 5n, min, 5n],
        ["div", 7n, 0n, max],
        ["rem", min, 0n, min],
        ["sdiv", min, max, min],
        ["sdiv", max - 6n, 2n, max - 2n],
        ["srem", max - 6n, 2n, max],
        ["sdiv", min, 0n, max],
        ["srem", max - 6n, 0n, max - 6n],
        ["slt", min, 1n, 1n],
        ["lt", min, 1n, 0n],
      ] as const;
      for (const [op, a, b, result] of cases)
        expect(await evaluate([width, width], (x, y) => x[op](y), a, b), op).toBe(result);
    },
  );

  test("0x80000000 is positive", () =>
    run(
      defineModule("top", { a: input(32), y: output(32) }, (io) => io.y.assign(io.a.not())),
      (_, dut) => {
        dut.a.set(0x7fffffff);
        expect(dut.y.get()).toBe(0x80000000);
      },
    ));

  test("a vector may feed its own higher bits", async () => {
    const prefix = (a) => {
      const chain = signal("chain", 4);
      chain.assign(a.xor(chain.shl(1)));
      return chain;
    };
    expect(await evaluate([4], prefix, 0b1001)).toBe(0b0111n);
  });

  test("a forked task that throws fails the simulation with its own error", async () => {
    const error = new Error("monitor");
    const result = run(flop, async (sim, dut) => {
      const clk = sim.clock(dut.clk, { period: "10ns" });
      sim.fork(async () => {
        await clk.tick(3);
        throw error;
      });
      await clk.tick(3);
    });
    await expect(result).rejects.toBe(error);
  });

  test("a wait that is never awaited is reported", () =>
    expect(run(flop, (sim, dut) => void sim.clock(dut.clk, { period: "10ns" }).tick())).rejects.toThrow(
      "tick() of flop.clk (begun at 0 ns) was never awaited.",
    ));

  test("a wait that nothing can end is a deadlock", () =>
    expect(run(flop, (sim, dut) => sim.rising(dut.clk))).rejects.toThrow(
      /^Deadlock at 0 ns[^]*rising\(\) on flop.clk/,
    ));

  test("time stands still while the only task awaits a file", () =>
    run(flop, async (sim, dut) => {
      await sim.clock(dut.clk, { period: "10ns" }).tick();
      await readFile("package.json");
      expect(sim.now).toBe(5000);
    }));

  test("a value used twice at each of 100 steps takes linear time", async () => {
    const doubled = (a) => Array.from({ length: 100 }).reduce((x: typeof a) => mux(x.bit(0), x.add(x), x.add(x)), a);
    expect(await evaluate([128], doubled, 3)).toBe(3n << 100n);
  });

  test("chains of 100,000 terms overflow no stack", async () => {
    const steps = Array.from({ length: 50_000 }, (_, index) => index);
    const chain = (a, b) =>
      steps.reduce(
        (rest, index) => mux(b.eq(index), a, rest),
        steps.reduce((sum) => sum.add(a).xor(b), a),
      );
    expect(await evaluate([32, 32], chain, 3, 123)).toBe(3n);
    expect(await evaluate([32], (a) => [...steps, ...steps].reduce((sum) => sum.add(a), a), 3)).toBe(300_003n);
  });
});

import { describe, expect, test } from "vitest";
import {
  clocked,
  defineModule,
  input,
  lit,
  output,
  signal,
  simulate,
  type Bits,
  type Clocking,
  type SimulateOptions,
} from "../index.ts";

const ports = { a: input(1), b: input(1), d: input(40), hold: input(1), q: output(40) };

function twoFlops(clocking: Clocking, value: Bits) {
  const [first, second] = ["first", "second"].map((name) => signal(name, value.width, { init: 0 }));
  clocked(clocking, () => {
    first.assign(value);
    second.assign(first);
  });
  return second;
}

/** `d` is registered on `a`, and synchronised to `b` as `receive` says. */
const crossingBy = (receive: (b: Bits<1>, sent: Bits, hold: Bits<1>) => Bits) =>
  defineModule("top", ports, (io) => {
    const sent = signal("sent", 40, { init: 0 });
    clocked({ clock: io.a }, () => sent.assign(io.d));
    io.q.assign(receive(io.b, sent, io.hold).zext(40));
  });

const plain = crossingBy((clock, sent, reset) => twoFlops({ clock, reset }, sent));
const gated = crossingBy((b, sent, hold) => twoFlops({ clock: b.and(hold.not()) }, sent));
const falling = crossingBy((clock, sent) => twoFlops({ clock, edge: "falling" }, sent));
const reset = crossingBy((clock, sent) => twoFlops({ clock, asyncReset: sent.bit(0).not() }, lit(1, 1)));

const ones = 2 ** 40 - 1;

/** All bits rise `offset` ps after the edge of `b` at 1005 ns. Returns `q` at 1020, 1030 and 1040 ns. */
const arrival = (module: typeof plain, offset: number, options: SimulateOptions) =>
  simulate(module, options, async (sim, dut) => {
    dut.d.set(ones);
    sim.clock(dut.b, { period: "10ns" });
    sim.clock(dut.a, { period: 2 * (1_005_000 + offset) });
    await sim.wait("1011ns");
    const seen = [];
    for (const step of [9000, 10_000, 10_000]) {
      await sim.wait(step);
      seen.push(dut.q.get());
    }
    return seen;
  });

const isMixed = (value: number) => value !== 0 && value !== ones;

describe.each(["compiled", "reference"] as const)("%s", (engine) => {
  const on = (seed: number, more = {}) => ({ engine, metastability: { seed, ...more } });

  test.each([
    ["a free clock", plain],
    ["a gated clock", gated],
  ])("%s: close before the edge some bits are late, close after it some early, elsewhere none", async (_, module) => {
    expect(await arrival(module, -1000, { engine })).toEqual([ones, ones, ones]);
    expect(await arrival(module, 1000, { engine })).toEqual([0, ones, ones]);
    for (const offset of [-2000, -1, 0, 2000]) {
      const [first, ...later] = await arrival(module, offset, on(1));
      expect([offset, isMixed(first), ...later]).toEqual([offset, true, ones, ones]);
    }
    expect(await arrival(module, -2001, on(1))).toEqual([ones, ones, ones]);
    expect(await arrival(module, 2001, on(1))).toEqual([0, ones, ones]);
  });

  test("a falling edge races too, and the window can be set", async () => {
    expect(isMixed((await arrival(falling, 4500, on(1)))[0])).toBe(true);
    expect(await arrival(falling, 0, on(1))).toEqual([ones, ones, ones]);
    expect(await arrival(plain, 1000, on(1, { window: "999ps" }))).toEqual([0, ones, ones]);
    expect(isMixed((await arrival(plain, -3000, on(1, { window: "3ns" })))[0])).toBe(true);
    expect(await arrival(plain, 1000, on(1, { sameDomain: [["a", "b"]] }))).toEqual([0, ones, ones]);
  });

  test.each([-500, 500])("a reset that ends %i ps from the edge ends in either cycle", async (offset) => {
    const outcomes = new Set();
    for (let seed = 0; seed < 8; seed++) outcomes.add((await arrival(reset, offset, on(seed))).join());
    expect(outcomes).toEqual(new Set(["0,1,1", "1,1,1"]));
  });

  test("a synchroniser in reset takes nothing", () =>
    simulate(plain, on(1), async (sim, dut) => {
      dut.hold.set(1);
      const a = sim.clock(dut.a, { period: "9ns" });
      sim.clock(dut.b, { period: "10ns" });
      const first = sim.probe("first");
      sim.process([first], () => expect(first.get()).toBe(0));
      for (let step = 0; step < 30; step++) {
        dut.d.set(step % 2 === 0 ? ones : 0);
        await a.tick();
      }
    }));
});

test("the seed alone decides, whatever the engine", async () => {
  for (const offset of [-700, 0, 700]) {
    const run = (engine: "compiled" | "reference", seed: number) =>
      arrival(plain, offset, { engine, metastability: { seed } });
    expect(await run("compiled", 5)).toEqual(await run("reference", 5));
    expect(await run("compiled", 5)).not.toEqual(await run("compiled", 6));
  }
});

test("the engines agree over a long run in which the compiled one runs the clocks by itself", async () => {
  const digest = defineModule("digest", { a: input(1), b: input(1), sum: output(32, { init: 0 }) }, (io) => {
    const count = signal("count", 12, { init: 0 });
    clocked({ clock: io.a }, () => count.assign(count.add(1)));
    const seen = twoFlops({ clock: io.b }, count.slice(11, 3));
    clocked({ clock: io.b }, () => io.sum.assign(io.sum.mul(31).add(seen.zext(32))));
  });
  const run = (options: SimulateOptions) =>
    simulate(digest, options, async (sim, dut) => {
      sim.clock(dut.a, { period: "7ns" });
      await sim.clock(dut.b, { period: "9ns" }).tick(1000);
      return dut.sum.get();
    });
  const compiled = await run({ metastability: { seed: 3 } });
  expect(compiled).toBe(await run({ engine: "reference", metastability: { seed: 3 } }));
  expect(compiled).not.toBe(await run({}));
});

test("an input races only if it is said to be asynchronous", async () => {
  const pipeline = defineModule("pipeline", ports, (io) => io.q.assign(twoFlops({ clock: io.b }, io.d)));
  const run = (inputs?: Record<string, string>) =>
    simulate(pipeline, { metastability: { seed: 1, inputs } }, async (sim, dut) => {
      const clock = sim.clock(dut.b, { period: "10ns" });
      await clock.tick();
      dut.d.set(ones);
      await clock.tick();
      return dut.q.get();
    });
  expect(await run()).toBe(0);
  expect(isMixed(await run({ d: "async" }))).toBe(true);
});

test("a bad seed is refused", async () => {
  await expect(simulate(plain, { metastability: { seed: 0.5 } }, () => {})).rejects.toThrow(/whole number as its seed/);
});

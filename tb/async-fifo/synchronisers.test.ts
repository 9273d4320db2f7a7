import fc from "fast-check";
import { expect, test } from "vitest";
import {
  bitSynchroniser,
  grayCounter,
  handshakeSynchroniser,
  pulseSynchroniser,
  resetSynchroniser,
} from "../../rtl/lib/fifos.ts";
import { checkCrossings, simulate, type Dut, type Simulation } from "../../sim/index.ts";
import { arb, forAll, looping, type ClockTiming } from "../property/index.ts";

const [counter, pulses, handshake] = [grayCounter(6), pulseSynchroniser(), handshakeSynchroniser(40)];
const search = { runs: 40, metastability: true };

type Sides = Record<"source" | "target", Pick<Dut<typeof counter.ports>["source"], "clk" | "rst">>;

async function start(sim: Simulation, dut: Sides, clocks: ClockTiming[]) {
  const [source, target] = [sim.clock(dut.source.clk, clocks[0]), sim.clock(dut.target.clk, clocks[1])];
  const rest = () => Promise.all([source.tick(4), target.tick(4)]);
  await source.tick(2);
  return { source, target, rest };
}

test.each([
  { stages: 2, init: 0 },
  { stages: 4, init: 1 },
] as const)("a bit takes $stages edges, and resets to $init", ({ stages, init }) =>
  simulate(bitSynchroniser({ stages, init }), { engine: "reference" }, async (sim, dut) => {
    const clock = sim.clock(dut.clk, { period: "10ns" });
    dut.d.set(1 - init);
    await clock.tick(stages - 1);
    expect(dut.q.get()).toBe(init);
    await clock.tick();
    expect(dut.q.get()).toBe(1 - init);
    dut.rst.set(1);
    await clock.tick();
    expect(dut.q.get()).toBe(init);
  }),
);

test("a reset starts with no clock, and ends on the second edge, also at power-up", () =>
  simulate(resetSynchroniser(), { engine: "reference" }, async (sim, dut) => {
    const clock = sim.clock(dut.clk, { period: "10ns" });
    for (let round = 0; round < 2; round++) {
      await clock.tick();
      expect(dut.rst_out.get()).toBe(1);
      await clock.tick();
      expect(dut.rst_out.get()).toBe(0);
      dut.rst.set(1);
      expect(dut.rst_out.get()).toBe(1);
      dut.rst.set(0);
    }
  }));

test("a gray count never runs ahead or back, catches up, and clears from either side", () =>
  forAll(
    counter,
    {
      clocks: arb.clockPair(),
      steps: arb.list(fc.boolean(), { maxLength: 63 }),
      side: fc.constantFrom("source", "target"),
    },
    search,
    async (sim, dut, { clocks, steps, side }) => {
      const { source, target, rest } = await start(sim, dut, clocks);
      let [sent, seen] = [0, 0];
      const stop = sim.onEdge(target, () => {
        const count = dut.target.count.get();
        if (count < seen || count > sent) expect.fail(`saw ${count} after ${seen}, with ${sent} sent`);
        seen = count;
      });
      for (const step of steps) {
        dut.source.increment.set(step);
        await source.tick();
        sent += Number(step);
      }
      dut.source.increment.set(0);
      await rest();
      expect([dut.source.count.get(), dut.target.count.get()]).toEqual([sent, sent]);
      stop();
      dut[side].rst.set(1);
      expect([dut.source.count.get(), dut.target.count.get()]).toEqual([0, 0]);
    },
  ));

test("each pulse that finds the source free arrives once, and a reset makes none", () =>
  forAll(
    pulses,
    {
      clocks: arb.clockPair(),
      wishes: arb.list(fc.boolean(), { maxLength: 80 }),
      side: fc.constantFrom("source", "target"),
    },
    search,
    async (sim, dut, { clocks, wishes, side }) => {
      const { source, target, rest } = await start(sim, dut, clocks);
      let [sent, arrived] = [0, 0];
      sim.onEdge(target, () => (arrived += dut.target.pulse.get()));
      for (const wish of wishes) {
        dut.source.pulse.set(wish);
        if ((await source.sample(dut.source.busy)) === 0 && wish) sent++;
      }
      dut.source.pulse.set(0);
      await source.until(() => dut.source.busy.get() === 0, { limit: 100 });
      dut[side].rst.set(1);
      expect(dut.source.busy.get()).toBe(1);
      dut[side].rst.set(0);
      await rest();
      expect(arrived).toBe(sent);
    },
  ));

test("a handshake delivers every word once, and keeps the last", () =>
  forAll(
    handshake,
    {
      clocks: arb.clockPair(),
      words: arb.list(arb.bits(40), { maxLength: 12 }),
      gaps: arb.stalls(),
      stalls: arb.stalls(),
    },
    search,
    async (sim, dut, { clocks, words, gaps, stalls }) => {
      const { source, target, rest } = await start(sim, dut, clocks);
      const [gap, stall] = [looping(gaps), looping(stalls)];
      const arrived: number[] = [];
      sim.onEdge(target, () => {
        if (dut.target.valid.get() === 1 && dut.target.ready.get() === 1) arrived.push(dut.target.data.get());
      });
      const send = async () => {
        for (const word of words) {
          await source.tick(gap());
          dut.source.data.set(word);
          dut.source.valid.set(1);
          await source.until(dut.source.ready, { limit: 500 });
          dut.source.valid.set(0);
          dut.source.data.set(0x55);
        }
      };
      const take = async () => {
        while (arrived.length < words.length) {
          dut.target.ready.set(0);
          await target.tick(stall());
          dut.target.ready.set(1);
          await target.until(dut.target.valid, { limit: 500 });
        }
      };
      await Promise.all([send(), take()]);
      await rest();
      expect(arrived).toEqual(words);
      expect(dut.target.data.get()).toBe(words.at(-1) ?? 0);
    },
  ));

test("all pass the crossing check", () => {
  for (const module of [counter, pulses, handshake]) expect(checkCrossings(module).findings).toEqual([]);
  expect(checkCrossings(bitSynchroniser(), { inputs: { d: "async" } }).findings).toEqual([]);
  expect(checkCrossings(resetSynchroniser(), { inputs: { rst: "async" } }).findings).toEqual([]);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { asyncFifo, type AsyncFifoOptions, type AsyncFifoPorts } from "../../rtl/lib/fifos.ts";
import { checkCrossings, simulate, type Dut, type Module, type Simulation } from "../../sim/index.ts";
import { arb, forAll, looping, type ClockTiming } from "../property/index.ts";
import { core } from "./core.ts";
import { binaryFifo, depth as binaryDepth } from "./fixtures/binary-fifo.ts";
import { FifoModel } from "./model.ts";
import { readWords, writeWords } from "./traffic.ts";

type Ports = AsyncFifoPorts<[number]>;

function start(sim: Simulation, dut: Dut<Ports>, clocks: ClockTiming[], options: AsyncFifoOptions) {
  const fifo = {
    ...dut,
    writeClock: sim.clock(dut.write.clk, clocks[0]),
    readClock: sim.clock(dut.read.clk, clocks[1]),
  };
  const rest = (edges: number) => Promise.all([fifo.writeClock.tick(edges), fifo.readClock.tick(edges)]);
  return { fifo, rest, model: new FifoModel(sim, fifo, options) };
}

const traffic = { clocks: arb.clockPair(), writePauses: arb.stalls(), readPauses: arb.stalls() };

test.each([
  { width: 1, depth: 1, engine: "compiled", runs: 40 },
  { width: 33, depth: 2, stages: 3, engine: "compiled", runs: 40 },
  { width: 8, depth: 4, engine: "compiled", runs: 60 },
  { width: 100, depth: 16, almostFull: 11, almostEmpty: 5, engine: "compiled", runs: 40 },
  { width: 8, depth: 2, engine: "reference", runs: 4 },
] as const)(
  "$depth words of $width bits, $engine: nothing is lost, repeated or reordered",
  ({ width, engine, runs, ...options }) =>
    forAll(
      asyncFifo<number>(width, options),
      { ...traffic, words: arb.list(arb.bigBits(width), { maxLength: 12 + 3 * options.depth }) },
      { engine, runs, metastability: true },
      async (sim, dut, { clocks, words, writePauses, readPauses }) => {
        const { fifo, model, rest } = start(sim, dut, clocks, options);
        for (const pointer of [sim.probe("write_gray"), sim.probe("read_gray")]) {
          let last = 0;
          sim.process([pointer], () => {
            const flipped = last ^ (last = pointer.get());
            if ((flipped & (flipped - 1)) !== 0) throw new Error(`${pointer.path} changed by more than one bit`);
          });
        }
        await Promise.all([
          writeWords(fifo, words, looping(writePauses)),
          readWords(fifo, words.length, looping(readPauses)),
        ]);
        await rest(5);
        expect(model.received).toEqual(words);
        expect([dut.write.level.get(), dut.read.level.get()]).toEqual([0, 0]);
      },
    ),
);

const small = asyncFifo<number>(8, { depth: 4 });

test("it holds its whole depth, and at rest both levels are exact", () =>
  forAll(small, { clocks: arb.clockPair(), count: fc.nat(4) }, { runs: 30 }, async (sim, dut, { clocks, count }) => {
    const { fifo, rest } = start(sim, dut, clocks, { depth: 4 });
    await writeWords(fifo, [7, 8, 9, 10].slice(0, count));
    await rest(4);
    expect([dut.write.level.get(), dut.read.level.get()]).toEqual([count, count]);
  }));

test.each([2, 3])("with %i stages, the first word falls through after as many edges", (stages) =>
  simulate(asyncFifo<number>(8, { depth: 4, stages }), async (sim, dut) => {
    const clocks = [0, 3000].map((phase) => ({ period: 10_000, phase }));
    const { fifo } = start(sim, dut, clocks, { depth: 4 });
    await writeWords(fifo, [42]);
    await fifo.readClock.tick(stages - 1);
    expect(dut.read.empty.get()).toBe(1);
    await fifo.readClock.tick();
    expect([dut.read.empty.get(), dut.read.data.get()]).toEqual([0, 42]);
  }),
);

test.each([
  [4, false],
  [8, true],
])("with equal clocks, does a depth of %i run at full speed? %s", (depth, isFullSpeed) =>
  simulate(asyncFifo<number>(8, { depth }), async (sim, dut) => {
    const clock = { period: 10_000, phase: 0 };
    const { fifo, model, rest } = start(sim, dut, [clock, clock], { depth });
    await rest(2);
    await Promise.all([writeWords(fifo, new Array(40).fill(1)), readWords(fifo, 40)]);
    expect(model.refused.writes === 0).toBe(isFullSpeed);
  }),
);

test("a reset of either side, however short and at any time, empties both", () =>
  forAll(
    small,
    { clocks: arb.clockPair(), side: fc.constantFrom("write", "read"), after: fc.nat(400_000), length: fc.nat(40_000) },
    { runs: 60, metastability: true },
    async (sim, dut, { clocks, side, after, length }) => {
      const { fifo, model } = start(sim, dut, clocks, { depth: 4 });
      dut.write.data.set(0xff);
      dut.write.enable.set(1);
      dut.read.enable.set(1);
      await sim.wait(after);
      dut[side].rst.set(1);
      model.reset();
      await sim.wait(length);
      expect([dut.write.full.get(), dut.read.empty.get()]).toEqual([1, 1]);
      dut[side].rst.set(0);
      dut.read.enable.set(0);
      const before = model.received.length;
      await Promise.all([writeWords(fifo, [1, 2, 3, 4, 5, 6]), readWords(fifo, 6)]);
      expect(model.received.slice(before)).toEqual([1n, 2n, 3n, 4n, 5n, 6n]);
    },
  ));

test.each(["compiled", "reference"] as const)(
  "%s: metastability breaks binary pointers, and not gray ones",
  async (engine) => {
    const words = Array.from({ length: 40 }, (_, index) => index);
    const run = (module: Module<Ports>, seed?: number) =>
      simulate(module, { engine, metastability: seed === undefined ? undefined : { seed } }, async (sim, dut) => {
        const clocks = [10_000, 13_700].map((period) => ({ period, phase: 0 }));
        const { fifo, model } = start(sim, dut, clocks, { depth: binaryDepth });
        await Promise.all([writeWords(fifo, words), readWords(fifo, words.length)]);
        return model.received.map(Number);
      });
    const gray = asyncFifo<number>(8, { depth: binaryDepth });
    expect(await run(binaryFifo)).toEqual(words);
    for (const seed of [1, 2, 3]) {
      await expect(run(binaryFifo, seed)).rejects.toThrow(/level is (optimistic|\d+, above the depth)/);
      expect(await run(gray, seed)).toEqual(words);
    }
  },
);

test("the crossing check passes gray pointers, and finds binary ones", () => {
  const inputs = { write_rst: "write_clk", write_data: "write_clk", read_rst: "async", read_enable: "read_clk" };
  for (const module of [core.design({}), asyncFifo(1, { depth: 1, stages: 3 })])
    for (const options of [{}, { inputs }]) expect(checkCrossings(module, options).findings).toEqual([]);
  expect(checkCrossings(binaryFifo).findings.map(({ kind, from }) => `${kind} ${from[0].path}`)).toEqual([
    "multi-bit binary_fifo.write_count",
    "multi-bit binary_fifo.read_count",
  ]);
});

test.each(["compiled", "reference"] as const)("the demo runs on the %s engine", async (engine) => {
  const lines: string[] = [];
  await core.demo({ options: { engine }, tell: (line) => lines.push(line) });
  expect(lines.join("\n")).toMatch(/75 bytes crossed in \d+ ns: "Gray pointers .* clocks\."/);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { wishboneMemory, wishboneMonitor } from "../models/index.ts";
import { arb, forAll } from "../property/index.ts";
import { run, runIn, system } from "./fixtures/bench.ts";

const [done, error, timeout, busy, writing] = [1, 2, 4, 0x40, 0x80];
const [read, write] = ["cdp #1, wb, wb, #0", "cdp #1, wb, wb, #1"];
const finish = "mrc #1, r0, wb, wb_ctrl | stb r0, #6 | bts #-2 | out r0";
const setUp = ({ words, base = 0, step = 2, limit = 1000, enables = 0 }) =>
  `put wb, wb_ctrl, ${((words - 1) << 8) | (enables << 3)} | put wb, base_adr_l, ${base % 0x10000} | put wb, base_adr_h, ${base >>> 16}
  put wb, adr_offs, ${step & 0xffff} | put wb, timeout_val, ${limit}`;
const push = (words) => words.map((word) => `put wb, rtx_fifo, ${word}`).join("|");

function attach(sim, dut, clk, options = {}, waive = []) {
  const bus = { transfers: [], strobes: [], clocks: 0 };
  bus.memory = wishboneMemory(sim, clk, dut.wb, { pipelined: true, ...options });
  wishboneMonitor(sim, clk, dut.wb, { pipelined: true, waive });
  sim.onEdge(clk, () => {
    bus.clocks += dut.wb.cyc.get();
    if (dut.wb.stb.get() === 0) return;
    bus.strobes.push(clk.cycles);
    bus.transfers.push({ address: dut.wb.adr.get(), data: dut.wb.we.get() ? dut.wb.dat_w.get() : undefined });
  });
  return bus;
}
const on = (options, waive) => (sim, dut, clk) => attach(sim, dut, clk, options, waive);

const bursts = {
  data: arb.list(fc.nat(0xffff), { minLength: 1, maxLength: 32 }),
  base: arb.bits(31).map((word) => 2 * word),
  step: fc.constantFrom(2, -2, 6, 0x7ffe, -0x8000),
  seed: arb.seed(),
};

test("bursts are written and read back, twice, from the same base", () =>
  forAll(system, bursts, { runs: 15 }, async (sim, dut, { data, base, step, seed }) => {
    const rounds = [data, data.map((word) => word ^ 0xffff)];
    const round = (words) =>
      `${push(words)} | ${write} | ${finish} | ${read} | ${finish} | ${"show wb, rtx_fifo |".repeat(words.length)}`;
    const source = `${setUp({ words: data.length, base, step })} | ${rounds.map(round).join("|")} | show wb, wb_ctrl`;
    const { values, result } = await runIn(sim, dut, source, on({ waits: [0, 2], seed }));
    const size = (data.length - 1) << 8;
    expect(values).toEqual([...rounds.flatMap((words) => [size | writing | done, size | done, ...words]), size]);
    const at = (index) => (base + index * step) >>> 0;
    expect(result.transfers).toEqual(
      rounds.flatMap((words) => [
        ...words.map((word, index) => ({ address: at(index), data: word })),
        ...words.map((_, index) => ({ address: at(index) })),
      ]),
    );
    expect(result.strobes[data.length - 1] - result.strobes[0]).toBe(data.length - 1);
  }));

test("ERR ends a transfer, and the next starts clean", async () => {
  const answer = (address) => (address === 4 ? "err" : "ack");
  const source = `${setUp({ words: 8 })} | ${read} | .space 20 | show wb, wb_ctrl | ${read} | .space 20 | put wb, base_adr_l, 16 | ${read} | ${finish}`;
  const { values, result } = await run(source, on({ answer }));
  expect(values).toEqual([0x700 | error, 0x700 | done]);
  expect(result.transfers.length).toBe(4 + 4 + 8);
});

test.each([
  [0, timeout, 0],
  [1, timeout, 1],
  [4, timeout, 4],
  [5, done, 5],
])("four words with a time-out of %i end with the flag %i", async (limit, flag, clocks) => {
  const { values, result } = await run(`${setUp({ words: 4, limit })} | ${read} | ${finish}`, on({}, ["abort"]));
  expect([values, result.clocks]).toEqual([[0x300 | flag], clocks]);
});

test("during a transfer only the FIFO takes writes, and only during a read", async () => {
  const meddle = (word) => `put wb, base_adr_l, 0x50 | put wb, rtx_fifo, ${word} | ${write} | show wb, wb_ctrl`;
  const source = `${setUp({ words: 1 })} | ${read} | ${meddle(0xaa)} | ${finish} | ${write} | ${meddle(0xbb)} | ${finish} | ${write} | ${finish} | show wb, rtx_fifo`;
  const slave = (sim, dut, clk) => {
    const bus = attach(sim, dut, clk, { waits: 20 });
    bus.memory.setWord(0, 0x77);
    return bus;
  };
  const { values, result } = await run(source, slave);
  expect(values).toEqual([busy, done, busy | writing, writing | done, writing | done, 0x77]);
  expect(result.transfers).toEqual([{ address: 0 }, { address: 0, data: 0xaa }, { address: 0, data: 0xaa }]);
});

test("other commands, modules and transfers start nothing, and c7 is c3", async () => {
  const others = "cdp #1, wb, wb, #2 | cdp #1, com, wb, #0 | cdp #0, wb, wb, #0 | mrc #1, r0, wb, #1";
  const { result } = await run(`${setUp({ words: 1 })} | ${others} | .space 5 | cdp #1, c7, c7, #1 | ${finish}`, on());
  expect(result.transfers).toEqual([{ address: 0, data: 0 }]);
});

test.each([
  ["ack", done],
  ["err", error],
  ["none", timeout],
])("the answer %s interrupts only by its own enable", async (answer, flag) => {
  for (const enables of [flag, 7 - flag]) {
    const source = `b start | b stop | b handler | handler: show wb, wb_ctrl | mrc #1, r0, sys, irq_sm | dec r7, r7, #2 | retxi r7
      start: ${setUp({ words: 1, limit: 40, enables })} | put sys, irq_conf, 0x202 | put sys, irq_sm, 0x200 | li r0, 0xe800 | stsr r0 | ${read}`;
    const { values } = await run(source, on({ answer: () => answer, waits: 20 }, ["abort"]));
    expect(values).toEqual(enables === flag ? [(flag << 3) | flag] : []);
  }
});

import { expect, test } from "vitest";
import { simulate } from "../../sim/index.ts";
import { boot, program, run, system } from "./fixtures/bench.ts";

const out = "push 0x50\n store\n";
const portOf = async (source) => (await simulate(system, (sim, dut) => run(sim, dut, source))).port;

test.each([
  ["im 1, im 111", 0xef],
  ["im 96", 0xe0],
  ["im 1, im 2, im 3", 3],
  ["push 9, push 2, sub", 7],
  ["push 1, push -1, lessthan", 1],
  ["push 1, push -1, ulessthan", 0],
  ["push 4, push 4, lessthanorequal", 1],
  ["push 0x90, push 4, lshiftright", 0x09],
  ["push 0x90, push 4, ashiftright", 0xf9],
  ["push 0x91, push 1, ashiftleft", 0x22],
  ["push 0x91, push 32, ashiftleft", 0],
  ["push 0x13, flip", 0xc8],
  ["pushsp", 0xff],
  ["push 1, pushspadd", 0xff],
  ["nop, nop, pushpc", 2],
  ["push 5, push 6, push 7, loadsp 8", 5],
  ["push 5, push 6, storesp 4, addsp 0", 12],
  ["im 5, .byte 0, im 6, add", 11],
])("%s leaves %i", async (source, top) =>
  expect(await portOf(`${source.replaceAll(",", "\n")}\n${out}`)).toEqual([top]),
);

test("a page takes over one instruction late, so code runs on over a page's end", async () => {
  const source = `jump 254\n .org 254\n page5\n im 7\n .org 0x500\n nop\n ${out}`;
  expect(await portOf(source)).toEqual([7]);
});

test("without a page instruction the counter wraps within its page", async () => {
  expect(await portOf(`jump 0x3ff\n .org 0x3ff\n .byte 0x89\n .org 0x300\n nop\n ${out}`)).toEqual([9]);
});

test("calls reach all eight pages and come back", async () => {
  const pages = [1, 2, 3, 4, 5, 6, 7];
  const routines = pages.map((page) => `.org ${256 * page + 99}\n p${page}: push ${page}\n ${out} page0\n poppc\n`);
  const calls = pages.map((page) => `${page % 2 ? "call" : "callpcrel"} p${page}\n`);
  expect(await portOf(`${calls.join("")} halt\n ${routines.join("")}`)).toEqual(pages);
});

test.each([
  ["halt", 2],
  ["push 1\n here: jump here", 4],
  ["jump 0x70\n .org 0x70\n im 0\n im 0x70\n poppc", 6],
  ["here: nop\n jump here", undefined],
  ["here: push 1\n neqbranch here", undefined],
  ["here: call here", undefined],
  ["im 0\n page1\n poppc\n .org 256\n im 0\n page0\n poppc", undefined],
])("%j halts after %s instructions of 3 clocks", (source, instructions) =>
  simulate(system, async (sim, dut) => {
    const clk = await boot(sim, dut, program(source));
    await clk.tick(3 * (instructions ?? 20) - 1);
    expect(dut.halted.get()).toBe(0);
    await clk.tick();
    expect(dut.halted.get()).toBe(Number(instructions !== undefined));
    expect(sim.probe("cpu.progress.retired").get()).toBe(instructions ?? 20);
  }),
);

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sdramController } from "../../rtl/sdram/index.ts";
import { simulate } from "../../sim/index.ts";
import { seededRandom } from "../models/random.ts";
import { startController } from "./bench.ts";
import { paddedCore, quickPart, startCore } from "./fixtures/core-bench.ts";

const page = readFileSync(new URL("../../docs/cores/sdram.md", import.meta.url), "utf8").replaceAll(/ +/g, " ");
const controllers = Object.fromEntries([32, 16, 8].map((dataWidth) => [dataWidth, sdramController({ dataWidth })]));
const clocks = { busClock: { period: 10_000, phase: 3000 }, sdramClock: { period: 10_000 } };

function addresses(order, length, words) {
  const random = seededRandom(1);
  const place = (turn) => (order === "random" ? random.below(2 ** 18 / length) : turn);
  return Array.from({ length: words / length }, (_, turn) => place(turn) * length);
}

/** In MB/s of simulated time. */
async function rate(sim, words, move) {
  const start = sim.now;
  await move();
  return Math.round((words * 4e6) / (sim.now - start));
}

const ofCore = (part, order, length, isWrite) =>
  simulate(paddedCore(part.dataWidth), async (sim, dut) => {
    const { request } = await startCore(sim, dut, { part });
    const shape = isWrite ? { words: Array(length).fill(1) } : { length };
    return rate(sim, 512, () =>
      Promise.all(addresses(order, length, 512).map((address) => request({ address, ...shape }))),
    );
  });

const ofWishbone = (part, order, length, isWrite) =>
  simulate(controllers[part.dataWidth], async (sim, dut) => {
    const { bus } = await startController(sim, dut, { part, ...clocks });
    const requests = addresses(order, length, 256).map((word) => ({
      address: 4 * word,
      data: isWrite ? 1 : undefined,
    }));
    // A last read waits for the writes that were posted.
    return rate(sim, 256, () => bus.cycle([...requests, ...(isWrite ? [{ address: requests.at(-1).address }] : [])]));
  });

test.each([
  ["Core, sequential, 8 words", ofCore, "sequential", 8],
  ["Core, random, 8 words", ofCore, "random", 8],
  ["Core, random, 1 word", ofCore, "random", 1],
  ["Wishbone, sequential", ofWishbone, "sequential", 1],
  ["Wishbone, random", ofWishbone, "random", 1],
])("the doc page has the bandwidth of: %s", async (name, measure, order, length) => {
  const cells = [];
  for (const dataWidth of [32, 16, 8])
    for (const isWrite of [false, true]) cells.push(await measure({ ...quickPart, dataWidth }, order, length, isWrite));
  const row = `| ${name} | ${cells.join(" | ")} |`;
  expect(page.split("\n").find((line) => line.startsWith(`| ${name} |`))).toBe(row);
});

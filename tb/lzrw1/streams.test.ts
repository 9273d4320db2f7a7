import fc from "fast-check";
import { expect, test } from "vitest";
import { lzrw1 } from "../../rtl/lzrw1/index.ts";
import { simulate } from "../../sim/index.ts";
import { bytesOf, examples, textOf } from "../models/lzrw1/fixtures/examples.ts";
import { itemsOf } from "../models/lzrw1/stream.ts";
import { seededRandom } from "../models/random.ts";
import { arb, forAll } from "../property/index.ts";
import { startBench } from "./bench.ts";
import { lzrw1Decode, lzrw1Encode } from "./index.ts";

const hex = (bytes) => Buffer.from(bytes).toString("hex");

async function streamFor(bench, data, destination = 0x100) {
  return bench.memory.bytes.dump(destination, await bench.compress(data, destination));
}
const compress = (data, options) =>
  simulate(lzrw1, async (sim, dut) => streamFor(await startBench(sim, dut, options), data));

const kinds = {
  noise: (random, length) => random.bytes(length),
  few: (random, length) => random.bytes(length).map((byte) => byte & 3),
  periodic(random, length) {
    const period = random.bytes(random.between(1, 20));
    return Uint8Array.from({ length }, (_, at) => period[at % period.length]);
  },
  echoes(random, length) {
    const data = random.bytes(length);
    for (let at = 1; at < length; at += random.between(1, 24)) {
      const from = Math.max(0, at - random.pick([random.between(1, 4200), random.between(4070, 4100)]));
      data.copyWithin(at, from, from + random.between(2, 20));
    }
    return data;
  },
};
const inputs = (words) => fc.record({ kind: fc.constantFrom(...Object.keys(kinds)), words, seed: arb.seed() });
const dataOf = ({ kind, words, seed }) => kinds[kind](seededRandom(seed), 4 * words);

test.each(examples)("it gives the original's stream for %j", async (text, stream) => {
  expect(await compress(textOf(text))).toEqual(bytesOf(stream));
});

test.each([
  ["short", fc.nat(24), 80],
  ["longer than the history", fc.integer({ min: 1025, max: 2400 }), 12],
])("input comes back under back-pressure, and its stream is the model's: %s", (_, words, runs) => {
  const cases = {
    input: inputs(words),
    waits: fc.nat(24),
    pause: fc.integer({ min: 1, max: 300 }),
    at: fc.noBias(fc.nat(0xffff_0000)),
  };
  return forAll(lzrw1, cases, { runs }, async (sim, dut, { input, waits, pause, at }) => {
    const bench = await startBench(sim, dut, { memory: { waits: [0, waits], seed: input.seed }, pause });
    const data = dataOf(input);
    const stream = await streamFor(bench, data, at);
    expect(hex(lzrw1Decode(stream))).toBe(hex(data));
    expect(hex(stream)).toBe(hex(lzrw1Encode(data)));
  });
});

test("streams that follow each other come back, whatever the hash table holds and however slowly they are fed", () => {
  const cases = { list: arb.list(inputs(fc.nat(60)), { maxLength: 4 }), gap: fc.nat(12) };
  return forAll(lzrw1, cases, { runs: 20 }, async (sim, dut, { list, gap }) => {
    const bench = await startBench(sim, dut);
    const write = (word) => bench.bus.write(0, word);
    bench.regs.data_in.write = (word) => write(word).then(() => bench.clk.tick(gap));
    for (const data of list.map(dataOf)) expect(hex(lzrw1Decode(await streamFor(bench, data)))).toBe(hex(data));
  });
});

test.each([
  [4080, [{ length: 16, distance: 4080 }]],
  [4081, []],
])("a phrase from %i bytes back", async (distance, copies) => {
  const data = new Uint8Array(4200);
  for (const at of [40, 40 + distance]) data.set(textOf("a distant phrase"), at);
  const items = [...itemsOf(await compress(data))];
  expect(items.filter((item) => item.distance >= 4080)).toEqual(copies);
});

test.each(["noise", "periodic"])("%s takes two clocks a byte, into a memory with two wait states", (kind) =>
  simulate(lzrw1, async (sim, dut) => {
    const bench = await startBench(sim, dut, { pause: 8, memory: { waits: 1 } });
    const data = dataOf({ kind, words: 2000, seed: 1 });
    expect(hex(await streamFor(bench, data))).toBe(hex(lzrw1Encode(data)));
    expect(bench.clk.cycles - 2 * data.length).toSatisfy((overhead) => overhead > 0 && overhead < 150);
  }),
);

test("the driver restarts the DMA for a stream of over 65,535 bytes", async () => {
  const data = dataOf({ kind: "noise", words: 15_000, seed: 2 });
  const stream = await compress(data);
  expect(stream.length).toBeGreaterThan(0xffff);
  expect(hex(stream)).toBe(hex(lzrw1Encode(data)));
});

test("the driver refuses a part word, and reports a DMA error with its address", async () => {
  await expect(compress(new Uint8Array(5))).rejects.toThrow("whole 32-bit words, but the data has 5 bytes");
  const memory = { answer: (address) => (address === 0x104 ? "err" : "ack") };
  await expect(compress(textOf("12345678"), { memory })).rejects.toThrow("DMA write at 0x104 ended with an error");
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../models/random.ts";
import { arb, forAll } from "../property/index.ts";
import { base, bridge, options, start, wbAddress } from "./fixtures/systems.ts";

const region = 192;
const operation = (kinds) =>
  fc.record({
    kind: fc.constantFrom(...kinds),
    write: fc.boolean(),
    master: fc.nat(15),
    place: fc.nat(127),
    length: fc.nat(15),
    seed: arb.seed(),
  });

/** A request, and the Wishbone beats that it must become: a place in the region and the byte lanes. */
function plan({ kind, write, place, length, seed }, busBytes) {
  const random = seededRandom(seed);
  const word = place & ~3;
  const count = { single: 1, line: 4 << (length % 3), burst: Math.max(2, length + 1) }[kind];
  const data = write ? Array.from({ length: count }, () => random.below(2 ** 32)) : undefined;
  const type = random.pick([0, 6]);
  const steps = Array.from({ length: count }, (_, index) => 4 * index);
  if (kind === "single") {
    const bytes = 1 + (length % (4 - (place % 4)));
    const lanes = (2 ** bytes - 1) << (4 - (place % 4) - bytes);
    const enables = lanes << (busBytes - 4 - (word % busBytes));
    return { request: { address: base + place, type, enables, data }, places: [word], lanes };
  }
  if (kind === "burst") {
    const request = { address: base + word, type, size: 0b1010, enables: (count - 1) << (busBytes - 4), data };
    return { request, places: steps.map((step) => word + step), lanes: 15 };
  }
  const first = word - (word % (4 * count));
  const target = write ? first : word;
  const request = { address: base + target, type, size: 1 + (length % 3), enables: random.below(2 ** busBytes), data };
  return { request, places: steps.map((step) => first + ((target + step) % (4 * count))), lanes: 15 };
}

/** Runs the operations, then plays them on a plain array in the order of their address acknowledges. */
function check(name, kinds, { overlap, runs, retries = 0 }) {
  const cases = {
    operations: arb.list(operation(kinds), { maxLength: overlap ? 24 : 8 }),
    clocks: arb.clockPair({ maxRatio: 4 }),
    waits: fc.nat(3),
    pauses: fc.constantFrom(0, 0.6),
    seed: arb.seed(),
  };
  const { masters = 1, dataWidth = 32, blockCycles = true, synchronous = false } = options[name];
  const metastability = overlap && !synchronous ? true : undefined;
  return forAll(
    bridge(name),
    cases,
    { runs, metastability },
    async (sim, dut, { operations, clocks, waits, pauses, seed }) => {
      const bench = await start(name, sim, dut, {
        clocks,
        bus: { pauses, seed },
        memory: { waits: [0, waits], retries, seed },
      });
      const model = Buffer.from(seededRandom(seed).bytes(region));
      bench.memory.bytes.load(wbAddress(name, 0), model);

      const running = [];
      for (const one of operations) {
        const id = one.master % masters;
        const planned = plan(one, dataWidth / 8);
        const master = bench.bus.master(id, { width: Math.min(dataWidth, 32 << (id % 3)) });
        running.push(master.request(planned.request).then((response) => ({ ...planned, ...response })));
        if (!overlap) await running.at(-1);
      }
      const done = (await Promise.all(running)).toSorted((a, b) => a.acknowledgedAt - b.acknowledgedAt);

      const beats = [];
      for (const { request, places, lanes, data, errors } of done) {
        expect(errors).toEqual(places.map(() => false));
        const write = request.data !== undefined;
        if (!write) expect(data).toEqual(places.toSorted((a, b) => a - b).map((place) => model.readUInt32BE(place)));
        places.forEach((place, index) => {
          beats.push([wbAddress(name, place), write, lanes, Number(blockCycles && places.length > 1)].join());
          for (let byte = 0; write && byte < 4; byte++)
            if (lanes & (8 >> byte)) model[place + byte] = request.data[index] >>> (24 - 8 * byte);
        });
      }
      await bench.wbClk.until(() => bench.wb.ack >= beats.length, { limit: 5000 });
      await bench.settle();
      const acknowledged = bench.beats.filter(({ answer }) => answer === "ack");
      expect(acknowledged.map(({ address, write, sel, lock }) => [address, write, sel, lock].join())).toEqual(beats);
      expect(Buffer.from(bench.memory.bytes.dump(wbAddress(name, 0), region)).toString("hex")).toBe(
        model.toString("hex"),
      );
      if (retries === 0) expect(bench.wb.cycles).toBe(blockCycles ? done.length : beats.length);
      if (options[name].pipelining === false) expect(bench.plb.secondary).toBe(0);
      expect(dut.plb2wb_irq.get()).toBe(0);
    },
  );
}

const all = ["single", "line", "burst"];

describe.each(["asynchronous", "synchronous"])("32 bits on a 128-bit PLB, %s", (name) => {
  test.each(all)("%s transfers, one at a time", (kind) => check(name, [kind], { overlap: false, runs: 5 }));
  test("all kinds from three masters, pipelined", () => check(name, all, { overlap: true, runs: 15 }));
});

test("the simple system: singles, with no pipelining", () => check("simple", ["single"], { overlap: true, runs: 8 }));

test("16 masters on 64 bits, through FIFOs of two entries, with no block cycles", () =>
  check("shallow", all, { overlap: true, runs: 8 }));

test.each(["narrow", "shallow"])("retries lose and repeat nothing: %s", (name) =>
  check(name, all, { overlap: true, runs: 5, retries: 0.4 }),
);

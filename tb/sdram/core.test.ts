import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { sdramCore, sdramSettings } from "../../rtl/sdram/index.ts";
import { simulate } from "../../sim/index.ts";
import { seededRandom } from "../models/random.ts";
import { arb, forAll } from "../property/index.ts";
import { paddedCore, quickPart, startCore } from "./fixtures/core-bench.ts";

const onCore = (options, body, pins = 32) =>
  simulate(paddedCore(pins), async (sim, dut) => body({ sim, dut, ...(await startCore(sim, dut, options)) }));
const count = (length, from = 1) => Array.from({ length }, (_, place) => from + place);
const names = (log) => log.map(({ name }) => name);
const between = (min, max) => fc.integer({ min, max });

const cases = {
  widths: fc.constantFrom([32, 32], [16, 16], [8, 8], [32, 16], [32, 8], [16, 8]),
  columnBits: between(8, 11),
  cas: between(2, 3),
  burst: fc.constantFrom(3, 0, 1, 2, 7, 0xa, 0xb, 0x203, 0x207),
  clocks: fc.record(Object.fromEntries(["ras", "rp", "rcd", "rc", "wr"].map((name) => [name, between(1, 15)]))),
  rfsh: between(120, 600),
  rfmax: between(0, 7),
  depth: between(1, 3),
  seed: arb.seed(),
  traffic: arb.list(
    fc.record({
      write: fc.boolean(),
      page: fc.constantFrom(0, 1, 2, 3, 4, 5, 0x2aaa, 0x5555, 0x7f80),
      column: fc.oneof(between(-6, 6), between(0, 300)),
      length: fc.oneof({ arbitrary: between(1, 10), weight: 30 }, { arbitrary: between(1, 511), weight: 1 }),
      wrap: fc.boolean(),
      close: fc.constantFrom(false, false, false, true),
      pause: fc.constantFrom(0, 0, 0, 0, 1, 2, 5, 40),
    }),
    { minLength: 1, maxLength: 30 },
  ),
};

test("any traffic reads what a plain array holds, on a device that needs exactly the programmed times", () =>
  forAll(
    ({ widths }) => paddedCore(widths[0]),
    cases,
    { runs: 120 },
    async (sim, dut, { widths, columnBits, cas, burst, clocks, rfsh, rfmax, depth, seed, traffic }) => {
      const time = (n) => n * 10_000;
      const part = {
        ...quickPart,
        dataWidth: widths[1],
        columnBits,
        tRRD: time(Math.min(2, clocks.rcd)),
        tREFI: time(rfsh),
        tRAS: time(clocks.ras),
        tRP: time(clocks.rp),
        tRCD: time(clocks.rcd),
        tWR: time(clocks.wr),
        tRC: time(clocks.rc),
        tRFC: time(clocks.rc),
      };
      const settings = {
        cfg_sdr_cas: cas,
        cfg_sdr_mode_reg: (cas << 4) | burst,
        cfg_sdr_rfmax: rfmax,
        cfg_req_depth: depth,
      };
      const postponedRefreshes = rfmax + Math.ceil(550 / rfsh);
      const { clk, device, request } = await startCore(sim, dut, { part, settings, postponedRefreshes });
      const random = seededRandom(seed);
      const pageWords = (2 ** columnBits * widths[1]) / 32;
      const bytes = new Map();
      const running = [];
      for (const { write, page, column, length, wrap, close, pause } of traffic) {
        const address = (page + 1) * pageWords + column;
        const pageStart = address - (address % pageWords);
        const places = count(length, address).map((word) => 4 * (wrap ? pageStart + (word % pageWords) : word));
        if (write) {
          const [words, enables] = [32, 4].map((width) => places.map(() => Number(random.bits(width))));
          places.forEach((place, step) => {
            for (const lane of [0, 1, 2, 3])
              if ((enables[step] >> lane) & 1) bytes.set(place + lane, (words[step] >>> (8 * lane)) & 0xff);
          });
          running.push(request({ address, wrap, close, words, enables }));
        } else {
          const expected = places.map((place) =>
            [3, 2, 1, 0].reduce((word, lane) => word * 256 + (bytes.get(place + lane) ?? 0), 0),
          );
          running.push(request({ address, wrap, close, length }).then((words) => expect(words).toEqual(expected)));
        }
        await clk.tick(pause);
      }
      await Promise.all(running);
      await clk.tick(20);
      expect([...bytes].filter(([place, byte]) => device.bytes.get(place) !== byte)).toEqual([]);
    },
  ));

test("it starts with PRECHARGE ALL, 15 AUTO REFRESH and LOAD MODE, at the programmed distances", () =>
  onCore({}, ({ startUp }) => {
    expect(names(startUp)).toEqual(["PRECHARGE", ...Array(15).fill("AUTO REFRESH"), "LOAD MODE"]);
    expect(startUp.slice(1).map(({ clock }, place) => clock - startUp[place].clock)).toEqual([2, ...Array(15).fill(6)]);
    expect(startUp.at(-1)).toMatchObject({ address: 0x33, bank: 0 });
  }));

describe.each([32, 16, 8])("a device of %i bits", (dataWidth) =>
  test.each([2, 3])("moves one word a clock within a row, at CAS latency %i", (cas) => {
    const settings = { cfg_sdr_cas: cas, cfg_sdr_mode_reg: (cas << 4) | 3 };
    const run = async ({ sim, dut, clk, request }) => {
      const edges = { app_wr_next_req: [], app_rd_valid: [] };
      sim.onEdge(clk, () => Object.entries(edges).forEach(([name, list]) => dut[name].get() && list.push(clk.cycles)));
      await Promise.all([request({ address: 3, words: count(200) }), request({ address: 203, words: count(50, 201) })]);
      expect(await request({ address: 3, length: 250 })).toEqual(count(250));
      for (const list of Object.values(edges)) expect(list.at(-1) - list[0]).toBe((249 * 32) / dataWidth);
      const start = clk.cycles;
      await request({ address: 3, length: 1 });
      expect(clk.cycles - start).toBe(6 + cas + 32 / dataWidth);
    };
    return onCore({ part: { ...quickPart, dataWidth, columnBits: 10 }, settings }, run, dataWidth);
  }),
);

test("four rows stay open, and the next opens while data moves", () =>
  onCore({}, async ({ request, log, clk }) => {
    const visit = () => Promise.all([0, 1, 2, 3].map((bank) => request({ address: bank * 0x500, length: 8 })));
    await visit();
    const reads = log.filter(({ name }) => name === "READ");
    expect(reads.map(({ clock }) => clock - reads[0].clock)).toEqual([0, 8, 16, 24]);
    expect(log.filter(({ name }) => name === "ACTIVE").map(({ bank, address }) => [bank, address])).toEqual(
      [0, 1, 2, 3].map((bank) => [bank, bank]),
    );
    await clk.tick(50);
    log.length = 0;
    await visit();
    expect(names(log)).toEqual(["READ", "READ", "READ", "READ", "BURST TERMINATE"]);
  }));

test("a row miss waits exactly tRCD, tRAS, tRP, tWR and tRC", () => {
  const settings = { cfg_sdr_trcd_d: 3, cfg_sdr_tras_d: 8, cfg_sdr_trp_d: 4, cfg_sdr_twr_d: 5, cfg_sdr_trcar_d: 14 };
  return onCore({ settings }, async ({ request, log, clk }) => {
    await clk.tick(20);
    const requests = [
      { address: 0, length: 1 },
      { address: 0x400, words: count(6) },
      { address: 0x800, length: 1 },
    ];
    await Promise.all(requests.map(request));
    const seen = log
      .filter(({ name }) => name !== "BURST TERMINATE")
      .map(({ name, clock }) => `${clock - log[0].clock} ${name}`);
    expect(seen).toEqual([
      "0 ACTIVE",
      "3 READ",
      "8 PRECHARGE",
      "14 ACTIVE",
      "17 WRITE",
      "27 PRECHARGE",
      "31 ACTIVE",
      "34 READ",
    ]);
  });
});

test("a write follows a read after one idle clock on DQ", () =>
  onCore({}, async ({ request, log }) => {
    await Promise.all([request({ address: 0, length: 1 }), request({ address: 0, words: [1] })]);
    const at = (wanted) => log.find(({ name }) => name === wanted).clock;
    expect(at("WRITE") - at("READ")).toBe(3 + 2);
  }));

test("app_req_dma_last closes the row after the request, and no other", () =>
  onCore({}, async ({ request, log, clk }) => {
    await Promise.all([request({ address: 0x1fe, length: 4, close: true }), request({ address: 0x100, length: 1 })]);
    await clk.tick(20);
    expect(log.filter(({ name }) => name === "PRECHARGE")).toMatchObject([{ bank: 2, address: 0 }]);
  }));

test.each([1, 3, 7])("refreshes come %i at a time, one for each cfg_sdr_rfsh clocks, with CKE low between", (batch) =>
  onCore({ settings: { cfg_sdr_rfsh: 200, cfg_sdr_rfmax: batch } }, async ({ clk, log, dut }) => {
    await clk.tick(3 * 200 * batch);
    const oneBatch = ["PRECHARGE", ...Array(batch).fill("AUTO REFRESH")];
    expect(names(log)).toEqual([...oneBatch, ...oneBatch, ...oneBatch]);
    expect(log[2 * (batch + 1)].clock - log[batch + 1].clock).toBe(200 * batch);
    expect(dut.sdr_cke.get()).toBe(0);
  }),
);

test.each([0, 1, 2, 3])("with cfg_req_depth %i, that many requests queue behind the one that is held", (depth) =>
  onCore({ settings: { cfg_req_depth: depth } }, async ({ sim, clk, dut, request }) => {
    dut.cfg_sdr_en.set(0);
    await clk.tick(5);
    let taken = 0;
    sim.onEdge(clk, () => (taken += dut.app_req_ack.get()));
    for (const address of count(6)) sim.fork(() => request({ address, length: 1 }));
    await clk.tick(20);
    expect(taken).toBe(depth === 0 ? 0 : depth + 1);
  }),
);

test("cfg_sdr_en low closes the rows; high again, it loads the new mode and serves what waited", () =>
  onCore({}, async ({ clk, dut, request, log }) => {
    await request({ address: 9, words: [5, 6] });
    await clk.tick(10);
    log.length = 0;
    dut.cfg_sdr_en.set(0);
    await clk.tick(3);
    const read = request({ address: 9, length: 2 });
    await clk.tick(50);
    expect([names(log), dut.sdr_init_done.get()]).toEqual([["PRECHARGE"], 0]);
    dut.cfg_sdr_mode_reg.set(0x20);
    dut.cfg_sdr_cas.set(2);
    dut.cfg_sdr_en.set(1);
    expect(await read).toEqual([5, 6]);
  }));

test.each([
  ["tRCD", { cfg_sdr_trcd_d: 2 }, { tRCD: "30ns" }],
  ["tRP", { cfg_sdr_trp_d: 1 }, {}],
  ["tRAS", { cfg_sdr_tras_d: 4 }, {}],
  ["tWR", { cfg_sdr_twr_d: 2 }, { tWR: "30ns" }],
  ["tRFC", { cfg_sdr_trcar_d: 5 }, {}],
  ["late-refresh", { cfg_sdr_rfsh: 4000, cfg_sdr_rfmax: 1 }, { tREFI: "1us" }],
])("a setting too short for the device breaks %s", (rule, settings, times) => {
  const run = onCore({ settings, part: { ...quickPart, ...times } }, async ({ request, clk }) => {
    await Promise.all(
      [
        { address: 0, length: 1 },
        { address: 0x400, words: count(8) },
        { address: 0, length: 1 },
      ].map(request),
    );
    await clk.tick(1000);
  });
  return expect(run).rejects.toThrow(`reports ${rule}:`);
});

test("bad options and requests are refused with their cause", async () => {
  expect(() => sdramCore({ dataWidth: 12 })).toThrow("must be 8, 16 or 32, but is 12");
  expect(() => sdramSettings(quickPart, "2ns")).toThrow(
    "tRAS in clocks of 2000 ps must be a whole number from 0 to 15",
  );
  expect(() => sdramSettings(quickPart, "10ns", { casLatency: 4 })).toThrow("casLatency");
  await expect(onCore({}, ({ request }) => request({ address: 0, length: 512 }))).rejects.toThrow("1 to 511 words");
  const empty = ({ dut, clk }) => (dut.app_req.set(1), clk.tick(2));
  await expect(onCore({}, empty)).rejects.toThrow("app_req_len is 0");
  const tooWide = { part: { ...quickPart, dataWidth: 16 }, settings: { cfg_sdr_width: 0 } };
  await expect(onCore(tooWide, () => {}, 16)).rejects.toThrow("wider than the 16 DQ pins");
});

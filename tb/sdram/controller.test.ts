import fc from "fast-check";
import { expect, test } from "vitest";
import { sdramController } from "../../rtl/sdram/index.ts";
import { simulate } from "../../sim/index.ts";
import { arb, forAll } from "../property/index.ts";
import { startController } from "./bench.ts";
import { quickPart } from "./fixtures/core-bench.ts";

const controllers = Object.fromEntries([8, 16, 32].map((dataWidth) => [dataWidth, sdramController({ dataWidth })]));
const clocks = { busClock: { period: 7000 }, sdramClock: { period: 10_000 } };
const onController = (options, body) =>
  simulate(controllers[32], async (sim, dut) =>
    body({ dut, ...(await startController(sim, dut, { part: quickPart, ...clocks, ...options })) }),
  );

test("Wishbone traffic at any clock ratio reads what a plain array holds", () =>
  forAll(
    ({ dataWidth }) => controllers[dataWidth],
    {
      dataWidth: fc.constantFrom(32, 16, 8),
      columnBits: fc.integer({ min: 8, max: 11 }),
      cas: fc.constantFrom(2, 3),
      pair: arb.clockPair({ period: 8000 }),
      cycles: arb.list(fc.tuple(fc.constantFrom(0, 0xc0, 0x100, 0x7c0, 0x800, 0x7f_ffc0), arb.wishbone({ size: 64 })), {
        maxLength: 12,
      }),
    },
    { runs: 30, metastability: true },
    async (sim, dut, { dataWidth, columnBits, cas, pair: [busClock, sdramClock], cycles }) => {
      const part = { ...quickPart, dataWidth, columnBits, tREFI: 100 * sdramClock.period };
      const settings = { cfg_sdr_cas: cas, cfg_sdr_mode_reg: (cas << 4) | 3 };
      // The port has no `bte`, so the monitor cannot tell a burst that wraps from a wrong address.
      const { bus } = await startController(sim, dut, { part, busClock, sdramClock, settings, waive: ["burst"] });
      const bytes = new Map();
      for (const [base, cycle] of cycles) {
        const requests = cycle.map((request) => ({ ...request, address: base + request.address }));
        const responses = await bus.cycle(requests);
        expect(responses).toHaveLength(requests.length);
        requests.forEach(({ address, data, sel = 15 }, place) => {
          for (const lane of [0, 1, 2, 3].filter((each) => (sel >> each) & 1)) {
            if (data !== undefined) bytes.set(address + lane, (data >>> (8 * lane)) & 0xff);
            else expect((responses[place].data >>> (8 * lane)) & 0xff).toBe(bytes.get(address + lane) ?? 0);
          }
        });
      }
    },
  ));

test.each([1, 4, 12])("the word of a read that is given up after %i clocks does not answer the next", (patience) =>
  onController({ waive: ["abort"] }, async ({ dut, bus, busClock }) => {
    await bus.writeBurst(0, [11, 22]);
    await bus.read(4);
    await busClock.tick(2);
    dut.wb_adr_i.set(0);
    for (const level of [1, 0]) {
      [dut.wb_cyc_i, dut.wb_stb_i].forEach((pin) => pin.set(level));
      await busClock.tick(level * patience + 1 - level);
    }
    expect(await bus.read(4)).toBe(22);
  }),
);

test.each([
  ["wb_rst_i", 1],
  ["sdram_resetn", 0],
])("%s alone, with writes queued, restarts both sides and writes nothing stray", (reset, active) =>
  onController({}, async ({ dut, bus, busClock, device }) => {
    const words = [1, 2, 3, 4, 5, 6, 7, 8];
    await bus.writeBurst(0x100, words);
    dut[reset].set(active);
    await busClock.tick();
    dut[reset].set(1 - active);
    await bus.write(0x200, 99);
    expect(await bus.read(0x200)).toBe(99);
    expect(device.counts["LOAD MODE"]).toBe(2);
    (await bus.readBurst(0x100, 8)).forEach((word, place) => expect([0, words[place]]).toContain(word));
  }),
);

test.each([3, 9, 12, 14, 16])("a read that sdram_resetn interrupts after %i clocks is made again", (delay) =>
  onController({}, async ({ dut, bus, busClock }) => {
    await bus.writeBurst(0, [11, 22]);
    await bus.read(4);
    const read = bus.read(0);
    await busClock.tick(delay);
    dut.sdram_resetn.set(0);
    await busClock.tick();
    dut.sdram_resetn.set(1);
    expect([await read, await bus.read(4)]).toEqual([11, 22]);
  }),
);

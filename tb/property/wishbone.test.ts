import fc from "fast-check";
import { expect, test } from "vitest";
import { wishboneRam } from "../../rtl/index.ts";
import { wishboneMaster, wishboneMonitor } from "../models/index.ts";
import { arb, forAll } from "./index.ts";

test("cycles stay in their region, and cover every word, kind of burst and set of lanes", () => {
  const requests = fc.sample(arb.wishbone({ base: 0x108, size: 80 }), { numRuns: 400, seed: 1 }).flat();
  expect(new Set(requests.map(({ address }) => address))).toEqual(
    new Set(Array.from({ length: 20 }, (_, word) => 0x108 + 4 * word)),
  );
  expect(new Set(requests.map(({ cti }) => cti))).toEqual(new Set([undefined, 0b001, 0b010, 0b111]));
  expect(new Set(requests.map(({ bte }) => bte))).toEqual(new Set([undefined, 0, 1, 2, 3]));
  expect(new Set(requests.flatMap(({ sel }) => sel ?? [])).size).toBe(15);
  const classic = fc.sample(arb.wishbone({ size: 64, bursts: false }), { numRuns: 50, seed: 1 }).flat();
  expect(classic.filter(({ cti }) => cti !== undefined)).toEqual([]);
  expect(() => arb.wishbone({ size: 6 })).toThrow("must be whole words of 4 bytes");
});

test("cycles obey the protocol monitor, and a RAM answers them as an array of bytes would", () =>
  forAll(
    ({ pipelined }) => wishboneRam({ size: 128, init: [], pipelined }),
    { pipelined: fc.boolean(), cycles: arb.list(arb.wishbone({ size: 128 }), { maxLength: 12 }) },
    { runs: 25 },
    async (sim, dut, { pipelined, cycles }) => {
      const clk = sim.clock(dut.clk, { period: "10ns" });
      const bus = wishboneMaster(sim, clk, dut.wb, { pipelined });
      wishboneMonitor(sim, clk, dut.wb, { pipelined });
      const bytes = Buffer.alloc(128);
      for (const requests of cycles) {
        const expected = requests.map(({ address, data, sel = 15 }) => {
          if (data === undefined) return { answer: "ack", data: bytes.readUInt32LE(address) };
          for (const lane of [0, 1, 2, 3]) if ((sel >> lane) & 1) bytes[address + lane] = Number(data) >>> (8 * lane);
          return { answer: "ack", data: 0 };
        });
        expect(await bus.cycle(requests)).toEqual(expected);
      }
    },
  ));

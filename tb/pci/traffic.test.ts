import fc from "fast-check";
import { expect, test } from "vitest";
import { seededRandom } from "../models/random.ts";
import { arb, forAll } from "../property/index.ts";
import { at, configure, pImage, powerUp, reg, slot, wImage, wordsAt } from "./fixtures/rig.ts";

const span = 64;

// Each build is compiled once, so a few are drawn and the cases share them.
const depth = fc.constantFrom(8, 16, 32, 64);
const builds = fc
  .sample(fc.record({ wbWrite: depth, wbRead: depth, pciWrite: depth, pciRead: depth }), { numRuns: 4, seed: 3 })
  .map((fifoDepth, index) => ({ role: index % 2 === 0 ? "host" : "guest", fifoDepth }));

const access = fc.record({
  write: fc.boolean(),
  start: fc.nat(span - 1),
  count: fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 40 })),
  enables: fc.oneof(fc.constant(15), fc.nat(15)),
  kind: fc.nat(2),
  gap: fc.nat(6),
});
const cases = {
  build: fc.constantFrom(...builds),
  pciMhz: fc.constantFrom(33, 66),
  wbMhz: fc.oneof(fc.constantFrom(10, 33, 66, 150), fc.integer({ min: 10, max: 150 })),
  phase: fc.nat(5000),
  line: fc.constantFrom(0, 4, 8, 64),
  latency: fc.constantFrom(0, 8, 64),
  control: fc.nat(3),
  rough: fc.boolean(),
  decode: fc.constantFrom("fast", "medium", "slow", "subtractive"),
  seed: arb.seed(),
  fromWishbone: arb.list(access, { minLength: 4, maxLength: 12 }),
  fromPci: arb.list(access, { minLength: 4, maxLength: 12 }),
};

const merge = (old, word, enables) => {
  const mask = [0, 1, 2, 3].reduce((bits, lane) => ((enables >> lane) & 1 ? bits | (0xff << (8 * lane)) : bits), 0);
  return ((old & ~mask) | (word & mask)) >>> 0;
};

test("with both directions busy, no write is lost or doubled, and no read passes one", () =>
  forAll(
    ({ build }) => slot(build),
    cases,
    { runs: 30, metastability: true, shrinks: 200 },
    async (sim, dut, given) => {
      const { build, rough, seed, decode } = given;
      const period = (mhz) => 2 * Math.round(500_000 / mhz);
      const rig = await powerUp(sim, dut, build.role, {
        pciPeriod: period(given.pciMhz),
        wbPeriod: period(given.wbMhz),
        phase: given.phase,
        arbiter: { seed, parks: seed % 2 === 0, withdrawals: rough ? 0.05 : 0 },
        master: { seed, waits: [0, rough ? 3 : 0], latencyTimer: 16 },
        target: { seed, decode, ...(rough && { waits: [0, 3], retries: 0.3, disconnects: 0.1 }) },
        cpu: { seed, pauses: rough ? 0.2 : 0 },
        memory: { seed, ...(rough && { waits: [0, 3], retries: 0.1 }) },
      });
      const { cpu, master, memory, target, seen, transfers, set, ticks } = rig;
      await configure(rig);
      await set(
        [reg.command, 0x147],
        [reg.timing, given.latency * 256 + given.line],
        [wImage(1).ctrl, given.control],
        [pImage(1).ctrl, given.control & 2],
      );
      const random = seededRandom(seed);

      const toPci = {
        base: at.farMemory,
        space: target.memory,
        clock: rig.wbClock,
        write: (address, data, { enables }) => cpu.writeBurst(address, data, { sel: enables }),
        read: (address, count) => cpu.readBurst(address, count),
        arrived: () =>
          seen
            .filter((one) => one.master === "bridge" && one.command === "memory_write")
            .flatMap(({ address, data, enables }) => data.map((word, n) => [address + 4 * n, word, enables[n]])),
      };
      const toWishbone = {
        base: at.memory,
        space: memory,
        clock: rig.pciClock,
        write: (address, data, { enables, kind }) =>
          master.write(address, data, { enables, command: kind === 0 ? "memory_write_invalidate" : "memory_write" }),
        read: (address, count, { kind }) =>
          master.readBurst(address, count, {
            command: ["memory_read", "memory_read_line", "memory_read_multiple"][kind],
          }),
        arrived: () =>
          transfers
            .filter(({ write, answer }) => write && answer === "ack")
            .map(({ address, data, sel }) => [address, data, sel]),
      };
      for (const way of [toPci, toWishbone]) Object.assign(way, { model: Array(span).fill(0), posted: [] });

      async function run(way, opposite, accesses) {
        for (const one of [...accesses, { start: 0, count: 1, kind: 0, gap: 0 }]) {
          const [address, count] = [way.base + 4 * one.start, Math.min(one.count, span - one.start)];
          await way.clock.tick(one.gap);
          if (one.write) {
            const data = Array.from({ length: count }, () => random.below(2 ** 32));
            await way.write(address, data, one);
            data.forEach((word, n) => {
              way.posted.push([address + 4 * n, word, one.enables]);
              way.model[one.start + n] = merge(way.model[one.start + n], word, one.enables);
            });
          } else {
            const postedBefore = opposite.posted.length;
            expect(await way.read(address, count, one)).toEqual(way.model.slice(one.start, one.start + count));
            expect(opposite.arrived().length, "writes that a completion must not pass").toBeGreaterThanOrEqual(
              postedBefore,
            );
          }
        }
      }
      // A deadlock would use up the retries of a master, which then rejects.
      await Promise.all([run(toPci, toWishbone, given.fromWishbone), run(toWishbone, toPci, given.fromPci)]);
      await ticks(4);
      for (const way of [toPci, toWishbone]) {
        expect(way.arrived()).toEqual(way.posted);
        expect(wordsAt(way.space, way.base, span)).toEqual(way.model);
      }
      rig.bus.finish();
      expect(await rig.status()).toEqual([]);
    },
  ));

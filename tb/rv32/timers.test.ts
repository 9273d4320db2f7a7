import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { arb, forAll } from "../property/index.ts";
import { io } from "./fixtures/assembly.ts";
import { benchOn, block, gaps, withIo, type IoBench } from "./fixtures/io-bench.ts";

async function reads({ read }: IoBench, offset: number, count: number) {
  const values = [];
  while (values.length < count) values.push(await read(offset));
  return values;
}

describe("TIMER1", () => {
  test("has a period of CMPT + 1, and wins over writes while it runs", () =>
    withIo(async (bench) => {
      const { read, write } = bench;
      await write(io.timer1Cmpt, 3);
      await write(io.timer1Ctrl, 1);
      expect(await reads(bench, io.timer1Stat, 5)).toEqual([0, 0, 0, 0, 0x10]);
      await write(io.timer1Cntr, 0);
      expect(await reads(bench, io.timer1Cntr, 5)).toEqual([2, 3, 0, 1, 2]);
      await write(io.timer1Stat, 0);
      expect(await read(io.timer1Stat)).toBe(0x10);
    }));

  test("counts in all 32 bits, and wraps at once from above CMPT", () =>
    withIo(async (bench) => {
      for (const [cmpt, cntr, expected] of [
        [0xffff_ffff, 0xffff_fffd, [0xffff_fffd, 0xffff_fffe, 0xffff_ffff, 0]],
        [5, 0x8000_0000, [0x8000_0000, 0, 1, 2]],
      ] as const) {
        await bench.write(io.timer1Ctrl, 0);
        await bench.write(io.timer1Cmpt, cmpt);
        await bench.write(io.timer1Cntr, cntr);
        await bench.write(io.timer1Ctrl, 1);
        expect(await reads(bench, io.timer1Cntr, 4)).toEqual(expected);
      }
    }));
});

describe("TIMER2", () => {
  const [EN, OS] = [1, 8];
  const pins = ["oct", "oca", "ocb", "occ"] as const;
  const compares = [io.timer2Cmpt, io.timer2Cmpa, io.timer2Cmpb, io.timer2Cmpc];
  /** Channel 0 is T. */
  const output = (channel: number, mode: number, phase = 0) => (mode + 8 * phase) << (12 + 4 * channel);

  const channel = (modes: number) => fc.record({ mode: fc.nat(modes), phase: arb.bits(1), compare: fc.nat(7) });
  const setups = { prsc: fc.nat(2), channels: fc.tuple(channel(3), channel(4), channel(4), channel(4)) };

  test("each output and flag follows its mode, phase and compare value", () =>
    forAll(block, setups, { runs: 60 }, async (sim, dut, { prsc, channels }) => {
      const { read, write } = await benchOn(sim, dut);
      const length = channels[0].compare + 1;
      /** How often the count has come to a value, in the first `ticks` ticks. */
      const arrivals = (value: number, ticks: number) =>
        value >= length ? 0 : Math.floor((ticks + ((length - value) % length)) / length);
      const levelsAfter = (ticks: number) =>
        channels.map(({ mode, phase, compare }, index) => {
          if (ticks === 0) return phase;
          const matches = index === 0 ? arrivals(0, ticks) : compare === 0 ? 0 : arrivals(compare, ticks);
          const inverted = [phase, matches % 2, Number(matches > 0), 0, Number(ticks % length < compare)];
          return phase ^ inverted[mode];
        });

      await write(io.timer2Prsc, prsc);
      for (const [index, { compare }] of channels.entries()) await write(compares[index], compare);
      await write(
        io.timer2Ctrl,
        channels.reduce((word, { mode, phase }, index) => word | output(index, mode, phase), EN),
      );
      for (let clocks = 0; clocks < 3 * length * (prsc + 1); clocks++) {
        const ticks = Math.floor(clocks / (prsc + 1));
        expect(pins.map((pin) => dut.timer2[pin].get())).toEqual(levelsAfter(ticks));
        const flags = channels.reduce(
          (word, { compare }, index) => word | (Number(compare < Math.min(ticks, length)) << (4 + index)),
          0,
        );
        expect(await read(clocks % 2 === 0 ? io.timer2Stat : io.timer2Cntr)).toBe(
          clocks % 2 === 0 ? flags : ticks % length,
        );
      }
    }));

  test("all 16 bits count, in the prescaler too", () =>
    withIo(async ({ dut, clk, write, watch }) => {
      for (const [prsc, cmpt, cmpa, expected] of [
        [0, 0xffff, 0xbfff, [0x4001, 0xbfff]],
        [0xffff, 1, 1, [0x1_0000, 0x1_0000]],
      ] as const) {
        for (const offset of [io.timer2Ctrl, io.timer2Cntr]) await write(offset, 0);
        await write(io.timer2Prsc, prsc);
        await write(io.timer2Cmpt, cmpt);
        await write(io.timer2Cmpa, cmpa);
        await write(io.timer2Ctrl, EN | output(1, 4));
        await clk.tick(0x1_0002);
        const pwm = watch(dut.timer2.oca);
        await clk.tick(0x3_0000);
        expect(gaps(pwm).slice(0, 2)).toEqual(expected);
      }
    }));

  test.each([1, 2, 3])(
    "a new duty cycle on channel %i waits for the next period only if it is preloaded",
    async (index) => {
      for (const [preloads, highTimes] of [
        [0x100 << index, [3, 7]],
        [0xf00 & ~(0x100 << index), [7, 7]],
      ] as const) {
        await withIo(async ({ dut, clk, write, watch }) => {
          await write(io.timer2Cmpt, 9);
          await write(compares[index], 3);
          await write(io.timer2Ctrl, EN | preloads | output(index, 4));
          await clk.tick(9);
          const pwm = watch(dut.timer2[pins[index]]);
          await clk.tick();
          await write(compares[index], 7);
          await clk.tick(18);
          expect(gaps(pwm).filter((_, place) => place % 2 === 0)).toEqual(highTimes);
        });
      }
    },
  );

  test.each([
    ["CMPT", io.timer2Cmpt, 0, 2, [1, 2, 0, 1, 2, 0, 1, 2, 0, 1]],
    ["a preloaded CMPT", io.timer2Cmpt, 0x100, 2, [1, 2, 3, 4, 5, 0, 1, 2, 0, 1]],
    ["PRSC", io.timer2Prsc, 0, 1, [1, 2, 3, 4, 5, 5, 0, 0, 1, 1]],
  ])("a write to %s while it runs", (_, offset, preload, value, counts) =>
    withIo(async (bench) => {
      await bench.write(io.timer2Cmpt, 5);
      await bench.write(io.timer2Ctrl, EN | preload);
      await bench.write(offset, value);
      expect(await reads(bench, io.timer2Cntr, 10)).toEqual(counts);
    }),
  );

  test("a write to PRSC restarts the tick", () =>
    withIo(async (bench) => {
      await bench.write(io.timer2Cmpt, 5);
      await bench.write(io.timer2Prsc, 3);
      await bench.write(io.timer2Ctrl, EN);
      await bench.clk.tick(2);
      await bench.write(io.timer2Prsc, 3);
      expect(await reads(bench, io.timer2Cntr, 5)).toEqual([0, 0, 0, 0, 1]);
    }));

  test("one shot stops at the wrap", () =>
    withIo(async (bench) => {
      await bench.write(io.timer2Cmpt, 2);
      await bench.write(io.timer2Prsc, 1);
      await bench.write(io.timer2Ctrl, EN | OS);
      expect(await reads(bench, io.timer2Cntr, 10)).toEqual([0, 0, 1, 1, 2, 2, 0, 0, 0, 0]);
      expect(await bench.read(io.timer2Ctrl)).toBe(OS);
    }));

  test.each([0, 1, 2, 3])("forcing channel %i acts by the written mode, and leaves CTRL and the others", (index) =>
    withIo(async ({ dut, read, write }) => {
      const setting = 0x0888_8ff8;
      await write(io.timer2Ctrl, setting);
      for (const [mode, level] of [
        [3, 0],
        [3, 0],
        [2, 1],
        [2, 1],
        [1, 0],
        [1, 1],
        [0, 1],
      ]) {
        await write(io.timer2Ctrl, (1 << (28 + index)) | (0x1111_000 * mode) | EN);
        expect(pins.map((pin) => dut.timer2[pin].get())).toEqual([1, 1, 1, 1].with(index, level));
        expect(await read(io.timer2Ctrl)).toBe(setting);
      }
    }),
  );
});

test("TIME counts microseconds, and requests its interrupt from TIMECMP on", () =>
  withIo(async (bench) => {
    const { dut, clk, read, write } = bench;
    expect(dut.timerInterrupt.get()).toBe(1);
    await write(io.timecmp, 3);
    await write(io.time, 77);
    await clk.tick(147);
    expect([dut.timerInterrupt.get(), await read(io.time)]).toEqual([0, 2]);
    expect([dut.timerInterrupt.get(), await read(io.time), await read(io.timeh), Number(dut.time.getBig())]).toEqual([
      1, 3, 0, 3,
    ]);
    await write(io.timecmph, 0x8000_0000);
    expect(dut.timerInterrupt.get()).toBe(0);
  }));

import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { simulate } from "../../sim/index.ts";
import { arb, forAll } from "../property/index.ts";
import { boot, hex, prints, program, ramOf, run, stores, system } from "./fixtures/bench.ts";

/** gzip ends with the CRC-32 of its data and then the length, both lowest byte first. */
const crcOf = (data) => [...gzipSync(Buffer.from(data)).subarray(-8, -4)];
const copy = (from, to, length) => stores(0x4c, [from, to, length, 0]);

test("it appends the check value of CRC-32 to 123456789", () =>
  simulate(system, async (sim, dut) => {
    ramOf(sim).load(0x60, [...Buffer.from("123456789")]);
    await run(sim, dut, copy(0x60, 0x60, 9));
    expect(hex(ramOf(sim).read(0x60, 14))).toBe("3132333435363738392639F4CB00");
  }));

test("it copies L bytes and zlib's CRC in 2L + 6 clocks, each time", () =>
  forAll(system, arb.list(arb.bits(8), { maxLength: 40 }), { runs: 40 }, async (sim, dut, data) => {
    const { length } = data;
    ramOf(sim).load(0x60, data);
    const { port, busy } = await run(sim, dut, copy(0x60, 0x90, 0) + copy(0x60, 0xa0, length) + prints(0x4c, 4));
    expect(ramOf(sim).read(0x9f, length + 6)).toEqual([0, ...data, ...crcOf(data), 0]);
    expect(busy).toEqual([6, 2 * length + 6]);
    expect(port).toEqual([0x60 + length, 0xa4 + length, 0, 0]);
  }));

test("it can move bytes up by one, as it reads ahead", () =>
  simulate(system, async (sim, dut) => {
    ramOf(sim).load(0x60, [1, 2, 3, 4]);
    await run(sim, dut, copy(0x60, 0x61, 4));
    expect(ramOf(sim).read(0x60, 5)).toEqual([1, 1, 2, 3, 4]);
  }));

test("it reaches the port and KLEIN's registers, but not its own, and gives no commands", () =>
  simulate(system, async (sim, dut) => {
    ramOf(sim).load(0x60, [5, 6, 7, 2, 0x42]);
    const source = copy(0x60, 0x1c, 4) + copy(0x60, 0x4c, 5) + prints(0x1c, 3) + copy(0x4c, 0x70, 3);
    const { port, busy } = await run(sim, dut, source);
    expect([port, busy]).toEqual([
      [0x42, 5, 6, 7],
      [14, 16, 12],
    ]);
    expect(ramOf(sim).read(0x70, 3)).toEqual([0, 0, 0]);
  }));

test("a reset stops a copy", () =>
  simulate(system, async (sim, dut) => {
    ramOf(sim).load(0x60, Array(20).fill(1));
    const clk = await boot(sim, dut, program(copy(0x60, 0xa0, 20)));
    await sim.rising(dut.busy);
    await clk.tick(6);
    dut.rst.set(1);
    await clk.tick();
    expect(dut.busy.get()).toBe(0);
    await clk.tick(10);
    expect(ramOf(sim).read(0xa0, 3)).toEqual([1, 1, 0]);
  }));

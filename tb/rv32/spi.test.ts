import fc from "fast-check";
import { expect, test } from "vitest";
import { spiEeprom } from "../models/spi-eeprom.ts";
import { spiDevice } from "../models/spi.ts";
import { arb, forAll } from "../property/index.ts";
import { io } from "./fixtures/assembly.ts";
import { benchOn, block, gaps, withIo } from "./fixtures/io-bench.ts";

const TC = 8;
const transfers = {
  mode: fc.constantFrom(0, 1, 2, 3),
  size: arb.bits(2),
  prescaler: fc.oneof(fc.nat(2), fc.nat(7)),
  setup: arb.bits(8),
  hold: arb.bits(8),
  sent: fc.tuple(arb.bits(32), arb.bits(32)),
  answer: arb.bits(32),
};

test.each(["spi1", "spi2"] as const)("%s exchanges words in every mode, size and speed, on time", (name) =>
  forAll(block, transfers, { runs: 30 }, async (sim, dut, { mode, size, prescaler, setup, hold, sent, answer }) => {
    const { clk, read, write, watch } = await benchOn(sim, dut);
    const [ctrl, stat, data] = [io[`${name}Ctrl`], io[`${name}Stat`], io[`${name}Data`]];
    const [bits, half, cpha] = [8 * size + 8, 2 ** prescaler, mode & 1];
    await write(ctrl, (setup << 20) | (hold << 12) | (prescaler << 8) | (size << 4) | (mode << 1));
    expect(dut[name].sck.get()).toBe(mode >> 1);

    const heard: number[] = [];
    const cs = name === "spi1" ? dut.spi1.nss : undefined;
    const exchange = (word: number) => (heard.push(word), answer % 2 ** bits);
    spiDevice(sim, { ...dut[name], cs }, { select: () => answer % 2 ** bits, exchange }, { mode, bits });

    const lead = name === "spi1" ? setup + 1 + half : cpha === 1 ? 0 : half;
    const length = lead + (2 * bits - 1 + cpha) * half + (name === "spi1" ? hold + 1 : 0);
    for (const word of sent) {
      const [sck, nss] = [watch(dut[name].sck), watch(dut.spi1.nss)];
      await write(stat, TC);
      await write(data, word);
      const started = clk.cycles;
      expect([await read(stat), (await read(data)) % 2 ** (bits - 1)]).toEqual([0, 0]);
      await clk.tick(length - 3);
      expect([await read(stat), await read(stat)]).toEqual([0, TC]);
      expect([await read(data), await read(stat)]).toEqual([answer % 2 ** bits, 0]);
      expect([sck[0][0] - started, ...gaps(sck)]).toEqual([lead, ...new Array(2 * bits - 1).fill(half)]);
      expect(nss.map(([at]) => at - started)).toEqual(name === "spi1" ? [0, length] : []);
    }
    expect(heard).toEqual(sent.map((word) => word % 2 ** bits));
  }),
);

test("idle, MOSI floats on SPI1 and is high on SPI2", () =>
  withIo(async ({ dut, clk }) => {
    dut.spi1.mosi.set(0);
    await clk.tick();
    expect([dut.spi1.mosi.get(), dut.spi2.mosi.get()]).toEqual([0, 1]);
  }));

test("SPI1 writes a byte to an EEPROM and reads it back, a command for each NSS", () =>
  withIo(async ({ sim, dut, read, write, poll }) => {
    const eeprom = spiEeprom(sim, { ...dut.spi1, cs: dut.spi1.nss });
    async function command(bytes: number, word: number) {
      await write(io.spi1Ctrl, (bytes - 1) << 4);
      await write(io.spi1Data, word);
      await poll(io.spi1Stat, TC);
      return read(io.spi1Data);
    }
    await command(1, 0x06);
    await command(4, 0x02_1234_c7);
    expect(eeprom.bytes[0x1234]).toBe(0xc7);
    expect(await command(4, 0x03_1234_00)).toBe(0xff_ffff_c7);
  }));

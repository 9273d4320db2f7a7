import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { rv32Peripherals } from "../../rtl/rv32/index.ts";
import { registerMarkdown } from "../models/registers/documents.ts";
import { io } from "./fixtures/assembly.ts";
import { withIo } from "./fixtures/io-bench.ts";
import { registersHeader } from "./header.ts";
import { firmwarePath } from "./processor.ts";

/** The bits that each register stores, from the datasheet. */
// prettier-ignore
const stored = new Map([
  [io.pout, 0xffff_ffff], [io.timecmp, 0xffff_ffff], [io.timecmph, 0xffff_ffff],
  [io.uartBaud, 0xffff], [io.uartCtrl, 0xfd], [io.uartStat, 0x1f],
  [io.i2cCtrl, 0xffff_071c], [io.i2cStat, 0x3c],
  [io.spi1Ctrl, 0x0fff_f73e], [io.spi1Stat, 0x8], [io.spi2Ctrl, 0x736], [io.spi2Stat, 0x8],
  [io.timer1Ctrl, 0x11], [io.timer1Stat, 0x10], [io.timer1Cntr, 0xffff_ffff], [io.timer1Cmpt, 0xffff_ffff],
  [io.timer2Ctrl, 0x0fff_fff9], [io.timer2Stat, 0xf0], [io.timer2Cntr, 0xffff], [io.timer2Cmpt, 0xffff],
  [io.timer2Prsc, 0xffff], [io.timer2Cmpa, 0xffff], [io.timer2Cmpb, 0xffff], [io.timer2Cmpc, 0xffff],
]);
const offsets = Array.from({ length: 64 }, (_, index) => 4 * index);
const startsWork = [io.uartData, io.i2cData, io.spi1Data, io.spi2Data];

test("each register stores its own bits, a write reaches no other, and reset clears all", () =>
  withIo(async ({ dut, clk, read, write }) => {
    const others = offsets.filter((offset) => offset !== io.time);
    const nonZero = async () => {
      const found = [];
      for (const offset of others) if ((await read(offset)) !== 0) found.push(offset);
      return found;
    };
    for (const offset of others.filter((each) => !startsWork.includes(each))) {
      // The force bits of TIMER2 would keep its CTRL from being written.
      const allowed = offset === io.timer2Ctrl ? 0x0fff_ffff : -1;
      for (const value of [0x5555_5555, 0xffff_ffff, 0xaaaa_aaaa]) {
        await write(offset, value & allowed);
        expect([offset, await read(offset)]).toEqual([offset, (value & (stored.get(offset) ?? 0)) >>> 0]);
      }
      dut.rst.set(1);
      await clk.tick();
      dut.rst.set(0);
      expect(await nonZero()).toEqual([]);
      await write(offset, 0xffff_fffe & allowed);
      expect(await nonZero()).toEqual(stored.has(offset) ? [offset] : []);
      await write(offset, 0);
    }
  }));

test("GPIOA", () =>
  withIo(async ({ dut, read, write }) => {
    for (const value of [0xdead_beef, 0x2152_4110]) {
      await write(io.pout + 0x300, value);
      expect(dut.port_out.get()).toBe(value);
      const before = dut.port_in.get();
      dut.port_in.set(value);
      expect([await read(io.pin), await read(io.pin), dut.localInterrupts.get()]).toEqual([before, value, 0]);
    }
  }));

test.each([
  ["UART1 TC", 18, io.uartCtrl, 0x80, io.uartStat, 0x10],
  ["UART1 RC", 18, io.uartCtrl, 0x40, io.uartStat, 0x04],
  ["I2C1 TC", 20, io.i2cCtrl, 0x08, io.i2cStat, 0x08],
  ["I2C1 RC", 20, io.i2cCtrl, 0x10, io.i2cStat, 0x10],
  ["SPI1 TC", 21, io.spi1Ctrl, 0x08, io.spi1Stat, 0x08],
  ["TIMER1 TCI", 17, io.timer1Ctrl, 0x10, io.timer1Stat, 0x10],
  ...[0x10, 0x20, 0x40, 0x80].map((bit) => [`TIMER2 flag ${bit}`, 19, io.timer2Ctrl, bit, io.timer2Stat, bit] as const),
] as const)("%s requests interrupt %i, with its own enable alone", (_, code, ctrl, enable, stat, flag) =>
  withIo(async ({ dut, write }) => {
    for (const [enables, flags, expected] of [
      [enable, flag, 1 << (code - 16)],
      [0xfe & ~enable, flag, 0],
      [enable, 0xff & ~flag, 0],
    ]) {
      await write(ctrl, enables);
      await write(stat, flags);
      expect(dut.localInterrupts.get()).toBe(expected);
    }
  }),
);

test("the firmware's header is that of the register maps", () =>
  expect(registersHeader()).toMatchFileSnapshot(firmwarePath("registers.h")));

test("the manual's tables are those of the register maps", () => {
  const unpadded = (text: string) => text.replaceAll(/[ \\-]/g, "");
  const manual = unpadded(readFileSync(new URL("../../docs/cores/rv32.md", import.meta.url), "utf8"));
  for (const { map } of Object.values(rv32Peripherals)) expect(manual).toContain(unpadded(registerMarkdown(map)));
});

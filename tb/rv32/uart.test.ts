import { expect, test } from "vitest";
import { uartDriver, uartListener } from "../models/uart.ts";
import { io } from "./fixtures/assembly.ts";
import { gaps, period, withIo } from "./fixtures/io-bench.ts";

const [FE, RF, RC, PE, TC] = [1, 2, 4, 8, 16];
const sizes = [8, 8, 9, 7];
const parities = ["none", "none", "even", "odd"] as const;
const formats = Array.from({ length: 32 }, (_, index) => ({
  ctrl: (index & 1) | ((index >> 1) << 2),
  stopBits: index & 1 ? (2 as const) : (1 as const),
  dataBits: sizes[(index >> 1) & 3],
  parity: parities[index >> 3],
}));

test.each(formats)(
  "$dataBits bits, parity $parity, $stopBits stop, both ways at once (CTRL $ctrl)",
  ({ ctrl, ...format }) =>
    withIo(async ({ sim, dut, clk, read, write, poll }) => {
      const bitClocks = 5 + (ctrl % 7);
      const line = { ...format, bitTime: bitClocks * period };
      const [listener, driver] = [uartListener(sim, dut.uart1.tx, line), uartDriver(sim, dut.uart1.rx, line)];
      await write(io.uartBaud, bitClocks - 1);
      await write(io.uartCtrl, ctrl);
      const mask = 2 ** format.dataBits - 1;
      for (const value of [0x1a5, 0x05a, 0x001]) {
        const arriving = driver.send(~value & mask);
        await write(io.uartData, value);
        const started = clk.cycles;
        expect(await poll(io.uartStat, TC)).toBe(TC | RC);
        const frameBits = 1 + format.dataBits + Number(format.parity !== "none") + format.stopBits;
        expect(clk.cycles - 1 - started).toBe(frameBits * bitClocks);
        await arriving;
        expect(await listener.receive()).toBe(value & mask);
        expect([await read(io.uartData), await read(io.uartStat)]).toEqual([~value & mask, TC]);
      }
    }),
);

test("errors set their flags until DATA is read, and a new character replaces the old", () =>
  withIo(async ({ sim, dut, clk, read, write }) => {
    const driver = uartDriver(sim, dut.uart1.rx, { bitTime: 16 * period, parity: "odd" });
    await write(io.uartBaud, 15);
    await write(io.uartCtrl, 0x30);
    const outcome = async () => [await read(io.uartStat), await read(io.uartData), await read(io.uartStat)];

    await driver.send(0x41, { badParity: true });
    await driver.send(0x42);
    expect(await outcome()).toEqual([RC | PE, 0x42, 0]);
    await driver.send(0x43, { badStop: true });
    expect(await outcome()).toEqual([RC | FE, 0x43, 0]);
    dut.uart1.rx.set(0);
    await clk.tick(5);
    dut.uart1.rx.set(1);
    await clk.tick(200);
    expect(await outcome()).toEqual([RF, 0x43, 0]);
  }));

test("the slowest rate; a write during a frame is dropped", () =>
  withIo(async ({ dut, clk, write, watch }) => {
    const tx = watch(dut.uart1.tx);
    await write(io.uartBaud, 0xffff);
    await write(io.uartData, 0xfd);
    await write(io.uartData, 0x00);
    await clk.tick(5 * 0x1_0000);
    expect(gaps(tx)).toEqual([0x1_0000, 0x1_0000, 0x1_0000]);
  }));

test("a spike between two rising edges of the clock is not seen", () =>
  withIo(async ({ sim, dut, clk, read, write }) => {
    await write(io.uartBaud, 15);
    await clk.tick(4);
    dut.uart1.rx.set(0);
    await sim.wait(period * 0.75);
    dut.uart1.rx.set(1);
    await clk.tick(200);
    expect(await read(io.uartStat)).toBe(0);
  }));

test("an interrupt is on its way for as long as a frame with TCIE lasts", () =>
  withIo(async ({ dut, clk, write, watch }) => {
    const armed = watch(dut.armed.local);
    await write(io.uartBaud, 3);
    for (const ctrl of [0x40, 0x80]) {
      await write(io.uartCtrl, ctrl);
      await write(io.uartData, 0);
      await clk.tick(50);
    }
    expect(gaps(armed)).toEqual([10 * 4]);
  }));

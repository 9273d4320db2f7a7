import fc from "fast-check";
import { expect, test } from "vitest";
import { zpuRegisters, zpuSystem } from "../../rtl/zpu/index.ts";
import { spiDevice } from "../models/spi.ts";
import { uartDriver, uartListener } from "../models/uart.ts";
import { arb, forAll } from "../property/index.ts";
import { blockOf, onUnits, withUnits } from "./fixtures/bench.ts";

const bytes = (length) => Array.from({ length }, (_, at) => (at * 37 + 0x81) & 0xff);

test.each([0, 2])("the UART sends at CLKDIV %i, through a FIFO of 64 that flags an overrun", (clkdiv) =>
  withUnits(async ({ sim, dut, clk, uart }) => {
    await uart.control.write({ clkdiv });
    const listener = uartListener(sim, dut.uart[0].tx, { bitTime: 16 * (clkdiv + 1) * clk.period });
    for (const byte of bytes(65)) await uart.txr.write(byte);
    expect(await uart.status.read()).toBe(0x04);
    await uart.txr.write(0xee);
    expect(await uart.status.read()).toBe(0x44);
    await clk.tick(64.5 * (160 * (clkdiv + 1) + 1) + 0.5);
    expect(await uart.status.read()).toBe(0x46);
    await clk.tick(160 * (clkdiv + 1));
    expect([listener.values, await uart.status.read()]).toEqual([bytes(65), 0x42]);
  }),
);

test("the UART receives through a FIFO of 64, and interrupts while it holds a byte", () =>
  withUnits(async ({ sim, dut, clk, uart, sic }) => {
    await uart.control.write({ clkdiv: 0 });
    await clk.tick(4);
    const driver = uartDriver(sim, dut.uart[0].rx, { bitTime: 16 * clk.period });
    await driver.send(bytes(64));
    expect([await uart.status.read(), await sic.ilat.read()]).toEqual([0x03, 0]);
    await driver.send(0xee);
    await uart.control.write({ clkdiv: 0, rx_irq_enable: 1 });
    expect([await uart.status.read(), await sic.ilat.read()]).toEqual([0x83, 1]);
    for (const byte of bytes(64)) expect(await uart.rxr.read()).toBe(0x100 + byte);
    await sic.ilat_w1c.write(1);
    expect([await uart.rxr.read(), await uart.status.read(), await sic.ilat.read()]).toEqual([0, 0x82, 0]);
  }));

test("the UART counts bits, and keeps a bad stop bit or a glitch on record until its reset", () =>
  withUnits(async ({ sim, dut, clk, uart }) => {
    const [{ rx }] = dut.uart;
    const restart = async () => {
      await uart.control.write({ reset: 1 });
      await uart.control.write({ clkdiv: 0 });
      await clk.tick(4);
      expect(await uart.status.read()).toBe(0x02);
    };
    await restart();
    const sending = sim.fork(() => uartDriver(sim, rx, { bitTime: 16 * clk.period }).send(0x55, { badStop: true }));
    const counts = [];
    for (let bit = 0; bit < 9; bit++)
      counts.push(await clk.tick(15).then(async () => (await uart.status.fields()).bitcount));
    expect(counts).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 0]);
    await sending;
    expect(await uart.status.read()).toBe(0x23);
    await restart();
    rx.set(0);
    await clk.tick(3);
    rx.set(1);
    await clk.tick(20);
    expect(await uart.status.read()).toBe(0x22);
  }));

test("a UART reset drops the frame on the line and the bytes behind it", () =>
  withUnits(async ({ dut, clk, uart }) => {
    for (const byte of [0, 0, 0]) await uart.txr.write(byte);
    expect([dut.uart[0].tx.get(), await uart.status.read()]).toEqual([0, 0x06]);
    await uart.control.write({ reset: 1 });
    await uart.control.write({});
    await clk.tick(2);
    expect([dut.uart[0].tx.get(), await uart.status.read()]).toEqual([1, 0x02]);
  }));

const withSpi = Object.fromEntries(
  [8, 16, 32].map((bits) => {
    const spi = { name: "spi", kind: "spi", offset: 0x300, map: zpuRegisters.spi(bits) };
    return [bits, zpuSystem({ name: "just_spi", units: [{ name: "sys", kind: "sys", offset: 0 }, spi] })];
  }),
);

test("SPI frames of any width, length, mode, order and speed", () => {
  const cases = {
    width: fc.constantFrom(8, 16, 32),
    length: fc.noBias(fc.nat(31)),
    mode: fc.noBias(fc.nat(3)),
    lsbFirst: fc.boolean(),
    clkdiv: fc.nat(5),
    bypass: fc.boolean(),
    words: fc.tuple(arb.bits(32), arb.bits(32)),
  };
  return forAll(
    ({ width }) => blockOf(withSpi[width]),
    cases,
    { runs: 50 },
    async (sim, dut, { width, length, mode, lsbFirst, clkdiv, bypass, words }) => {
      const { clk, spi } = await onUnits(sim, dut, withSpi[width]);
      const bits = (length % width) + 1;
      const [sent, answer] = [words[0] % 2 ** width, words[1] % 2 ** bits];
      const received = [];
      spiDevice(
        sim,
        dut.spi[0],
        { select: () => answer, exchange: (word) => (received.push(word), answer) },
        { mode, bits, lsbFirst },
      );
      await spi.clkdiv.write({ clkdiv, clkdiv_bypass: bypass });
      await spi.control.write({ cpol: mode >> 1, cpha: mode & 1, lsbfirst: lsbFirst, nbits: bits - 1, pump: 1 });
      await spi.control.modify({ spics: 0 });
      await spi.tx.write(sent);
      const idle = (Math.log2(width) - 3) << 6;
      expect(await spi.status.read()).toBe(idle + 1);
      await clk.tick(bits * (bypass ? 2 : 4 * (clkdiv + 1)) - 1);
      expect([await spi.status.read(), await spi.status.read()]).toEqual([idle + 1, idle]);
      expect(await spi.rx.read()).toBe(answer);
      await clk.tick(bits * 24 + 2);
      await spi.control.modify({ pump: 0 });
      await spi.tx.write(0);
      expect([await spi.rx.read(), await spi.status.read()]).toEqual([answer, idle]);
      const frame = lsbFirst ? sent % 2 ** bits : sent >>> (width - bits);
      expect(received).toEqual([frame, frame]);
    },
  );
});

test("SPIRESET ends a frame", () =>
  withUnits(async ({ clk, dut, spi }) => {
    await spi.control.write({ pump: 1, nbits: 7 });
    await spi.tx.write(0);
    await clk.tick(10);
    expect([dut.spi[0].sck.get(), dut.spi[0].cs.get()]).toEqual([1, 1]);
    await spi.control.write({ spireset: 1 });
    await clk.tick();
    expect([await spi.status.read(), dut.spi[0].sck.get()]).toEqual([0, 0]);
  }));

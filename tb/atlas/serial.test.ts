import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { spiDevice, uartDriver, uartListener } from "../models/index.ts";
import { arb, forAll } from "../property/index.ts";
import { gaps, outputs, period, run, runIn, system } from "./fixtures/bench.ts";

const untilClear = (bit) => `mrc #1, r1, com, com_ctrl | stb r1, #${bit} | bts #-2`;

describe("the UART", () => {
  const on = (prescaler) => `put com, uart_prsc, ${prescaler} | put com, com_ctrl, 0x40`;
  const listener = (sim, dut, prescaler) => uartListener(sim, dut.uart.tx, { bitTime: (prescaler + 1) * period });
  const driver = (sim, dut, prescaler) => uartDriver(sim, dut.uart.rx, { bitTime: (prescaler + 1) * period });

  test("it echoes bytes at any prescaler, woken by channel 2", () =>
    forAll(
      system,
      { prescaler: fc.integer({ min: 5, max: 40 }), bytes: arb.list(arb.bits(8), { minLength: 1, maxLength: 4 }) },
      { runs: 8 },
      async (sim, dut, { prescaler, bytes }) => {
        const source = `${on(prescaler)} | put sys, irq_conf, 0x400 | put sys, irq_sm, 0x400 | li r0, 0xe000 | stsr r0
        ${`sleep | mrc #1, r0, sys, irq_sm | show com, uart_rtx_sd | ${untilClear(5)} | mcr #1, com, r0, uart_rtx_sd |`.repeat(bytes.length)} ${untilClear(5)}`;
        const { values, result } = await runIn(sim, dut, source, async (_sim, _dut, clk) => {
          const heard = listener(sim, dut, prescaler);
          await clk.tick(20);
          await driver(sim, dut, prescaler).send(bytes);
          return heard;
        });
        expect(values).toEqual(bytes.map((byte) => 0x8000 + byte));
        expect(result.values).toEqual(bytes);
      },
    ));

  test("it is busy for 11 bits, and drops writes while busy or off", async () => {
    const source = `put com, uart_rtx_sd, 1 | ${on(3)} | put com, uart_rtx_sd, 2 | put com, uart_rtx_sd, 3 | .space 40
      mrc #1, r1, com, com_ctrl | mrc #1, r2, com, com_ctrl | out r1 | out r2 | .space 60`;
    const { values, result } = await run(source, (sim, dut) => listener(sim, dut, 3));
    expect(values).toEqual([0x60, 0x40]);
    expect(result.values).toEqual([2]);
  });

  test("a new byte overwrites an unread one, whatever its stop bit, and a read keeps it", async () => {
    const send = async (sim, dut, clk) => {
      await clk.tick(20);
      await driver(sim, dut, 7).send([0x11, 0xc3], { badStop: true });
    };
    expect(await outputs(`${on(7)} | .space 220 | show com, uart_rtx_sd | show com, uart_rtx_sd`, send)).toEqual([
      0x80c3, 0xc3,
    ]);
  });

  test("turning it off abandons both frames", async () => {
    const source = `${on(15)} | put com, uart_rtx_sd, 0 | .space 40 | put com, com_ctrl, 0 | nop | show com, com_ctrl | .space 200 | show com, uart_rtx_sd`;
    const { values, result } = await run(source, async (sim, dut, clk) => {
      await clk.tick(20);
      sim.fork(() => driver(sim, dut, 15).send(0x55));
      await clk.tick(20);
      const during = dut.uart.tx.get();
      await clk.tick(30);
      return [during, dut.uart.tx.get()];
    });
    expect([values, result]).toEqual([
      [0, 0],
      [0, 1],
    ]);
  });
});

describe("SPI", () => {
  const frames = {
    mode: fc.nat(3),
    lsbFirst: fc.boolean(),
    auto: fc.boolean(),
    bits: fc.integer({ min: 1, max: 16 }),
    prescaler: fc.nat(4),
    device: fc.nat(7),
    sent: fc.nat(0xffff),
    answer: fc.nat(0xffff),
  };

  test("it exchanges a frame with the selected device in every format", () =>
    forAll(
      system,
      frames,
      { runs: 50 },
      async (sim, dut, { mode, lsbFirst, auto, bits, prescaler, device, sent, answer }) => {
        const control = (prescaler << 12) | ((bits - 1) << 8) | (auto << 4) | ((mode & 1) << 2) | (mode & 2) | lsbFirst;
        // The second write comes while it is busy.
        const source = `put com, com_ctrl, ${control} | put com, spi_cs, ${1 << device} | put com, spi_data, ${sent} | mcr #1, com, r2, spi_data
        ${untilClear(3)} | show com, spi_data | put com, spi_cs, 0`;
        const [received, edges, selections] = [[], [], []];
        const [pins, other] = [dut.spi[device], dut.spi[(device + 3) % 8]];
        const { values } = await runIn(sim, dut, source, async (_sim, _dut, clk) => {
          other.miso.set(1);
          spiDevice(
            sim,
            pins,
            { select: () => answer % 2 ** bits, exchange: (word) => received.push(word) },
            { mode, bits, lsbFirst },
          );
          await clk.tick(7);
          sim.process([other.sck], () => edges.push(sim.now / period));
          sim.process([pins.cs], () => selections.push(sim.now / period));
          sim.process([other.cs, other.mosi], () => expect([other.cs.get(), other.mosi.get()]).toEqual([1, 0]));
        });
        const half = 2 ** prescaler + 1;
        expect([values, received]).toEqual([[answer % 2 ** bits], [sent % 2 ** bits]]);
        expect(gaps(edges.slice(1))).toEqual(Array(2 * bits - 1).fill(half));
        expect([pins.sck.get(), pins.mosi.get()]).toEqual([mode >> 1, 0]);
        const selected = selections[2] - selections[1];
        if (auto) expect(selected).toBe(2 * bits * half);
        else expect(selected).toBeGreaterThan(2 * bits * half + 5);
      },
    ));
});

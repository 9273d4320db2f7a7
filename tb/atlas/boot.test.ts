import { describe, expect, test } from "vitest";
import { atlas } from "../../rtl/atlas/index.ts";
import { simulate } from "../../sim/index.ts";
import { spiEeprom, uartDriver, uartListener } from "../models/index.ts";
import { period, program, reset } from "./fixtures/bench.ts";
import { atlasBootloader } from "./processor.ts";

// The ROM's prescaler is the clock divided by 2415, rounded down.
const prescaler = 30;
const bootRom = atlasBootloader();
const boardAt = (divider) => ({
  system: atlas({ bootRom, clockHz: 2415 * divider + 2414, pageBytes: 256 }),
  bitTime: (divider + 1) * period,
});
const fastLine = boardAt(prescaler);

const bytesOf = (words) => words.flatMap((word) => [word >> 8, word & 0xff]);
const header = (words, length) => [0xcafe, length, words.reduce((sum, word) => sum ^ word, 0), 0x4142, 0, 0, 0, 0x4344];
const forUart = (words) => bytesOf([...header(words, words.length), ...words]);
const forEeprom = (words) => bytesOf([...header(words, 2 * words.length), ...words]);
const payload = program("li r1, 0xb007 | out r1");

function boot(switches, testbench, eeprom = {}, { system, bitTime } = fastLine) {
  return simulate(system, async (sim, dut) => {
    dut.sys_in.set(switches | 0xf0);
    const stored = eeprom === null ? undefined : spiEeprom(sim, dut.spi[0], eeprom).bytes;
    const clk = await reset(sim, dut);
    const [keys, screen] = [uartDriver(sim, dut.uart.rx, { bitTime }), uartListener(sim, dut.uart.tx, { bitTime })];
    sim.fork(async () => {
      await clk.tick(2_000_000);
      throw new Error(`The console stopped at ${JSON.stringify(screen.text)}.`);
    });
    const type = async (text, answer) => (await Promise.all([keys.send(text), screen.receiveUntil(answer)]))[1];
    const started = async () => {
      await clk.until(sim.probe("core.halted"));
      return dut.port_out.get();
    };
    await testbench({ sim, dut, clk, stored, screen, type, started, ram: sim.memory("ram.words") });
  });
}

test("switches 11 start the RAM, in the state that the original hands over", () =>
  boot(3, async ({ sim, dut, clk, screen, ram }) => {
    const shown = [0, 1, 2, 3, 4, 5, 6].map((register) => `show mmu, ${register}`).join("|");
    ram.load(
      program(
        `ldpc r0 | out r0 | ldsr r0 | out r0 | ${shown} | show com, com_ctrl | show com, uart_prsc | show sys, irq_sm | show mmu, sys_info`,
      ),
    );
    expect(await screen.receiveUntil("Starting")).toBe("\r\nAtlas 2k boot ROM, clock 0x00012470\r\nStarting");
    expect(dut.sys_out.get()).toBe(1);
    const values = [];
    while (values.length < 13) {
      await clk.until(sim.probe("core.system.parallel.written"));
      values.push(dut.port_out.get());
    }
    expect(values).toEqual([0, 0xc000, 0, 0, 0, 0, 0, 0x8000, 0x8000, 0x60, prescaler, 0, 0x2470]);
    expect(dut.sys_out.get()).toBe(0);
  }));

test("switches 01 load from the UART", () =>
  boot(1, async ({ screen, type, started }) => {
    await screen.receiveUntil("Send the image");
    await type(forUart(payload), "Starting");
    expect(await started()).toBe(0xb007);
  }));

test("switches 10 load from the EEPROM", () => {
  // It crosses address 256 of the EEPROM.
  const long = program(".space 120 | li r1, 0xb007 | out r1");
  return boot(
    2,
    async ({ screen, started }) => {
      await screen.receiveUntil("Starting");
      expect(await started()).toBe(0xb007);
    },
    { contents: forEeprom(long) },
  );
});

describe("a bad image starts nothing, and a key restarts", () => {
  const damaged = forUart(payload).with(-1, 1);
  const tooLong = Array.from({ length: 130 }, (_, index) => index * index);
  test.each([
    ["signature", [0xca, 0xfd], "no image"],
    ["checksum", damaged, "wrong checksum"],
    ["length of 0", forUart([]), "no image"],
    ["length beyond the page", forUart(tooLong), "wrong checksum"],
  ])("%s", (_name, bytes, message) =>
    boot(1, async ({ dut, screen, type }) => {
      await screen.receiveUntil("Send the image");
      expect(await type(bytes, "Press a key")).toBe(`\r\nError: ${message}. Press a key`);
      expect(await type("x", "Send the image")).toContain("boot ROM");
      expect(dut.port_out.get()).toBe(0);
    }),
  );

  test("an empty EEPROM", () =>
    boot(2, async ({ screen }) => expect(await screen.receiveUntil("key")).toContain("Error: no image")));
});

describe("the console", () => {
  const prompt = "cmd:> ";

  test("it shows its menu, dumps a page, resets, and boots from memory", () =>
    boot(0, async ({ screen, type, started, ram }) => {
      const data = [0x0123, 0x4567, 0x89ab, 0xcdef, 4, 5, 6, 7, 8, 0xffff];
      ram.load(payload);
      ram.load(data, 3 * 128);
      const menu = await screen.receiveUntil(prompt);
      expect(menu.match(/^\w(?= )/gm)).toEqual("0123pdr".split(""));
      expect(menu).toContain((await type("0", prompt)).slice(1));
      expect(await type("\r?", prompt)).toBe(`?\r\n${prompt}`);
      await type("D", "Page: 0x");
      await type("00g0b", "Words: 0x");
      expect(await type("000A", prompt)).toBe(
        `000A\r\n0000: 0123 4567 89AB CDEF 0004 0005 0006 0007\r\n0010: 0008 FFFF\r\n${prompt}`,
      );
      await type("d", "Page: 0x");
      await type("0000", "Words: 0x");
      await type("ffff", "0010:");
      expect(await type("x", prompt)).not.toContain("0020:");
      expect(await type("r", prompt)).toBe(`r${menu}`);
      await type("3", "Starting");
      expect(await started()).toBe(0xb007);
    }));

  test("it programs the EEPROM without touching the RAM, protects it, and boots from it", () =>
    boot(
      0,
      async ({ sim, dut, screen, type, started, stored, ram }) => {
        await screen.receiveUntil(prompt);
        const frames = [];
        const sent = sim.probe("core.system.spi.master.word");
        sim.onEdge(dut.spi[0].cs, () => frames.push(sent.get() & 0xff));
        // The second time it must first lift its own protection.
        for (const words of [[1, 2], payload]) {
          await type("p", "Send the image");
          expect(await type(forUart(words), prompt)).toContain("Programmed");
          expect([...stored.subarray(0, 17 + 2 * words.length)]).toEqual([...forEeprom(words), 0xff]);
          expect(frames.slice(-12)).toContain(0x0c);
        }
        expect(ram.get(0)).toBe(0);
        await type("2", "Starting");
        expect(await started()).toBe(0xb007);
      },
      { writeTime: 200 * period },
      // A byte must be in the EEPROM before the next has arrived.
      boardAt(220),
    ));

  test("it reports a missing EEPROM", () =>
    boot(
      0,
      async ({ screen, type }) => {
        await screen.receiveUntil(prompt);
        expect(await type("p", "key")).toContain("Error: no EEPROM");
      },
      null,
    ));
});

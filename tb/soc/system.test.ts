import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { lzrw1Registers } from "../../rtl/lzrw1/index.ts";
import { sdRegisters } from "../../rtl/sd/index.ts";
import { soc, socUartRegisters } from "../../rtl/soc/index.ts";
import { dmaOptions } from "../../rtl/soc/memory-map.ts";
import { simulate } from "../../sim/index.ts";
import { registerAccess, registerMarkdown, seededRandom, uartDriver } from "../models/index.ts";
import { sgdmaDriver } from "../sgdma/index.ts";
import { archiveOf } from "./archive.ts";
import { startBoard } from "./board.ts";
import { clocks, statuses } from "./firmware.ts";
import { openToPci, system } from "./fixtures/open-to-pci.ts";
import { registersHeader } from "./header.ts";

test("noise of an odd length comes through from an old card, with racing synchronisers and a reluctant target", () =>
  simulate(system, { metastability: { seed: 1 }, randomize: 1 }, async (sim, dut) => {
    const data = seededRandom(1).bytes(1023);
    const board = await startBoard(sim, dut, {
      card: { storage: archiveOf(data), version: 1 },
      target: { retries: 0.6, disconnects: 0.2, waits: [0, 3] },
    });
    expect(await board.finish(60_000)).toBe(statuses.done);
    board.pci.finish();
    const { stream, file } = board.received();
    expect(file).toEqual(data);
    expect(board.serial.text).toBe(`read 1023 bytes\r\nsent ${stream.length} bytes\r\n`);
  }));

test.each([
  ["the card holds no tar archive", { card: { storage: new Uint8Array(2048) } }],
  ["a block came damaged", { card: { storage: archiveOf(new Uint8Array()) } }, { kind: "read-crc" }],
  ["the file's length is not from 0 to 3 MiB", { card: { storage: archiveOf(new Uint8Array(3 * 2 ** 20 + 1)) } }],
  ["a PCI write failed", { card: { storage: archiveOf(new Uint8Array()) }, target: { memory: undefined } }],
])("the firmware reports that %s", (why, options, fault) =>
  simulate(system, async (sim, dut) => {
    const board = await startBoard(sim, dut, options);
    if (fault !== undefined) board.card.inject(fault);
    expect(await board.finish(40_000)).toBe(statuses.failed);
    expect(board.serial.text.split("\r\n").at(-2)).toBe(`error: ${why}`);
  }),
);

test("a master on PCI reaches the peripherals, whose lines reach STORM through its mask", () =>
  simulate(system, async (sim, dut) => {
    const { clk, bus } = await openToPci(sim, dut, 0xfff0_0000);
    const irq = sim.probe("cpu.irq");
    expect(dut.status.get()).toBe(0);

    let lines = 0;
    async function expectLine(bit) {
      lines |= 1 << bit;
      dut.straps.set(1 << bit);
      await clk.tick(300);
      expect([dut.status.get(), irq.get()]).toEqual([lines, 1]);
      dut.straps.set(0xff ^ lines);
      await clk.tick(40);
      expect(irq.get()).toBe(0);
    }

    const uart = registerAccess(socUartRegisters, bus, 0x400f_0000);
    for (const divider of [0xfff0, 15]) {
      await uart.divider.write(divider);
      expect(await uart.divider.read()).toBe(divider);
    }
    await uartDriver(sim, dut.uart.rx, { bitTime: 16 * clocks.clk }).send([0xc2]);
    await expectLine(7);
    expect(await uart.received.read()).toBe(0xc2);

    const sd = registerAccess(sdRegisters, bus, 0x400f_1000);
    await sd.cmd_event_enable.write(0x1f);
    await sd.argument.write(0);
    await expectLine(0);

    const encoder = registerAccess(lzrw1Registers, bus, 0x400f_3000);
    await encoder.cfg_stat.write({ ie_core_done: 1 });
    await encoder.command.write({ flush: 1 });
    await expectLine(5);

    const dma = sgdmaDriver(bus, dmaOptions, 0x400f_2000);
    const copy = (address) => [{ from: { bus: "a", address }, to: { bus: "a", address: 0x1000 }, size: 4 }];
    await dma.enable();
    await dma.open(0, { first: 0 });
    await dma.writeChain(0, copy(0));
    await dma.start(0);
    await expectLine(3);
    expect(sim.memory("ram.words").get(0x400)).toBe(0xe28f101c);
    await dma.writeChain(0, copy(0x4000));
    await dma.start(0);
    lines &= ~8;
    await expectLine(4);

    dut.pci.intan.set(0);
    await expectLine(6);
  }));

test("a program that is too large is refused", () => {
  expect(() => soc({ program: new Array(4097).fill(0) })).toThrow(
    "must fit in the 16384 bytes of boot RAM, but has 16388",
  );
});

test("the firmware's header is that of the register maps", () =>
  expect(registersHeader()).toMatchFileSnapshot("firmware/registers.h"));

test("the doc page has the UART's registers", () => {
  const squeezed = (text) => text.replaceAll(/ +/g, " ").replaceAll(/-+/g, "-").trim();
  const page = readFileSync(new URL("../../docs/cores/soc.md", import.meta.url), "utf8");
  expect(squeezed(page)).toContain(squeezed(registerMarkdown(socUartRegisters)));
});

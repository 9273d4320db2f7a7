import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { lzrw1, lzrw1Registers, lzrw1Wishbone } from "../../rtl/lzrw1/index.ts";
import { simulate } from "../../sim/index.ts";
import { registerMarkdown, seededRandom, wishboneMaster, wishboneMemory, wishboneMonitor } from "../models/index.ts";
import { bytesOf, examples, textOf } from "../models/lzrw1/fixtures/examples.ts";
import { startBench } from "./bench.ts";
import { lzrw1Decode, lzrw1Driver, lzrw1Encode } from "./index.ts";

const [text, stream] = [textOf(examples[1][0]), bytesOf(examples[1][1])];

const withBench = (body, options = {}) =>
  simulate(lzrw1, async (sim, dut) => {
    const transfers = [];
    const monitor = { waive: options.waive, onTransfer: (transfer) => transfers.push(transfer) };
    const bench = await startBench(sim, dut, { ...options, monitor });
    const feed = async (data) => {
      for (let at = 0; at < data.length; at += 4) await bench.regs.data_in.write(Buffer.from(data).readUInt32LE(at));
    };
    const finish = async (data) => {
      await feed(data);
      await bench.regs.command.write({ flush: 1 });
      await bench.clk.tick(200);
    };
    const start = async (destination, length, inc_dest_adr = 1) => {
      await bench.regs.cfg_stat.modify({ inc_dest_adr });
      await bench.regs.dma_dest.write(destination);
      await bench.regs.dma_len.write(length);
    };
    const flags = async () => (await bench.regs.cfg_stat.read()) >>> 24;
    const dump = async () => {
      const words = [];
      for (let address = 0; address < 32; address += 4) words.push(await bench.bus.read(address));
      return words;
    };
    await body({ ...bench, dut, transfers, feed, finish, start, flags, dump });
  });

test("reset values, stored bits, and part words that are refused and change nothing", () =>
  withBench(async ({ bus, dump, dut, clk }) => {
    const initial = [0, 0, 0xffff0000, 0xffff0000, 0, 0, 0, 0];
    for (let address = 0; address < 32; address += 4)
      expect(await bus.cycle([{ address, data: 0x0102_0102, sel: 7 }])).toMatchObject([{ answer: "err" }]);
    expect(await dump()).toEqual(initial);
    const words = { 4: 0xffff_ffff, 8: 0x1234_0000, 12: 0x5678_0000, 16: 0xdead_beef, 20: 0xf_abcd, 24: 1 };
    for (const [address, word] of Object.entries(words)) await bus.write(Number(address), word);
    expect(await dump()).toEqual([0, 0x3f_0108, 0x1234_0000, 0x5678_0000, 0xdead_beef, 0xabcd, 0, 0]);
    await bus.write(28, 1);
    expect(await dump()).toEqual([0, 0x3f_0100, 0x1234_0000, 0x5678_0000, 0xdead_beef, 0, 0, 0]);
    dut.rst.set(1);
    await clk.tick();
    dut.rst.set(0);
    await clk.tick();
    expect(await dump()).toEqual(initial);
  }));

test("with the DMA off both FIFOs fill, further words are dropped, and the rest comes out", () =>
  withBench(async ({ regs, clk, feed, start, memory }) => {
    const data = seededRandom(1).bytes(4000);
    await feed(data.subarray(0, 2000));
    await clk.tick(3000);
    await feed(data.subarray(2000));
    const { input, output } = await regs.fifo_len.fields();
    expect(output).toBe(1008);
    expect(input).toSatisfy((level) => level >= 2045 && level <= 2048);
    await regs.command.write({ flush: 1 });
    await start(0, 5000);
    await clk.tick(8000);
    const back = lzrw1Decode(memory.bytes.dump(0, await regs.dma_dest.read()));
    expect(back.length).toSatisfy((length) => length > 896 + 2045 && length < 3000);
    expect(back).toEqual(data.subarray(0, back.length));
  }));

test("the input FIFO takes a word with four bytes free, and none with three or fewer", async () => {
  const levels = [];
  // Each further copy at the start moves the place at which the encoder stops.
  for (const run of [0, 4, 5, 6, 7, 8]) {
    await withBench(async ({ regs, clk, feed }) => {
      await feed(seededRandom(1).bytes(1200).fill(0, 0, run));
      await clk.tick(2500);
      const before = (await regs.fifo_len.fields()).input;
      await feed(new Uint8Array(2048));
      levels.push((await regs.fifo_len.fields()).input);
      expect(levels.at(-1)).toBe(2048 - ((2048 - before) % 4));
    });
  }
  expect(levels).toEqual(expect.arrayContaining([2045, 2048]));
});

test("a flush ignores later input and sets CoreDone once; a write or the reset command clears it", () =>
  withBench(async ({ regs, dut, feed, finish, flags, clk }) => {
    await feed(text);
    await clk.tick(200);
    expect(await flags()).toBe(0);
    await regs.command.write({ flush: 1 });
    await finish(text);
    expect([await flags(), await regs.fifo_len.read(), dut.intxso.get()]).toEqual([0x20, stream.length << 16, 0]);
    await regs.cfg_stat.write({ ie_core_done: 1 });
    expect([await flags(), dut.intxso.get()]).toEqual([0, 0]);
    await regs.command.write({ reset: 1 });
    await regs.command.write({ flush: 1 });
    await clk.until(dut.intxso, { limit: 20 });
    expect(await regs.fifo_len.fields()).toEqual({ input: 0, output: 3 });
    await regs.command.write({ reset: 1 });
    expect([await flags(), await regs.fifo_len.read(), dut.intxso.get()]).toEqual([0, 0, 0]);
  }));

test.each([
  ["in_fifo_thr", "input", 0],
  ["out_fifo_thr", "output", 2],
])("%s sets its flags at the exact levels, and each interrupts only if enabled", (name, side, bit) =>
  withBench(async ({ regs, dut, clk, feed, flags, start }) => {
    await feed(seededRandom(1).bytes(1200));
    await clk.tick(2500);
    const level = (await regs.fifo_len.fields())[side];
    await regs[name].write({ empty: level, full: level + 1 });
    expect(await flags()).toBe(0);
    for (const [limits, flag] of [
      [{ empty: level + 1, full: level + 1 }, 1 << bit],
      [{ empty: level, full: level }, 2 << bit],
    ]) {
      await regs[name].write(limits);
      for (const enables of [flag, 0x3f ^ flag]) {
        await regs.cfg_stat.write(enables << 16);
        expect([await flags(), dut.intxso.get()]).toEqual([flag, Number(enables === flag)]);
      }
    }
    await regs[name].write({ empty: 0, full: level });
    await start(0, 5000);
    await clk.tick(3000);
    expect([await regs.fifo_len.read(), await flags()]).toEqual([0, 2 << bit]);
    await regs.cfg_stat.write(0);
    expect(await flags()).toBe(0);
  }),
);

test("the DMA writes part words at both ends, stops at its length, and goes on from there", () =>
  withBench(async ({ regs, clk, finish, start, transfers, memory }) => {
    await finish(text);
    await start(0x101, 9);
    await clk.tick(50);
    const writes = transfers.map(({ address, sel }) => [address, sel]);
    expect(writes).toEqual([
      [0x100, 0b1110],
      [0x104, 0b1111],
      [0x108, 0b0011],
    ]);
    expect([await regs.dma_dest.read(), await regs.fifo_len.read()]).toEqual([0x10a, 6 << 16]);
    await regs.dma_len.write(100);
    await clk.tick(50);
    expect(await regs.dma_len.read()).toBe(94);
    expect([...memory.bytes.dump(0x100, 17)]).toEqual([0, ...stream, 0]);
  }));

test.each([0, 1, 2, 3])("without IncDestAdr every byte goes to lane %i of one address", (lane) =>
  withBench(async ({ regs, finish, start, transfers }) => {
    await start(0x40 + lane, 100, 0);
    await finish(text);
    const writes = transfers.map(({ address, sel, data }) => [address, sel, (data >>> (8 * lane)) & 0xff]);
    expect(writes).toEqual(Array.from(stream, (byte) => [0x40, 1 << lane, byte]));
    expect(await regs.dma_dest.read()).toBe(0x40 + lane);
  }),
);

test("a length of 0 stops the DMA, which stays busy and keeps its address until its word is written", () =>
  withBench(
    async ({ regs, clk, finish, start, memory }) => {
      await finish(text);
      await start(0, 100);
      await regs.dma_dest.write(0x80);
      await clk.tick(5);
      await regs.dma_len.write(0);
      await regs.dma_dest.write(0x80);
      expect(await regs.cfg_stat.fields()).toMatchObject({ dma_busy: 1 });
      await clk.tick(100);
      expect(await regs.cfg_stat.fields()).toMatchObject({ dma_busy: 0 });
      expect(await regs.dma_dest.read()).toBe(4);
      expect([...memory.bytes.dump(0, 5)]).toEqual([...stream.subarray(0, 4), 0]);
    },
    { memory: { waits: 40 } },
  ));

test("a bus error stops the DMA at its address, and interrupts", () =>
  withBench(
    async ({ regs, dut, finish, start, flags, transfers }) => {
      await regs.cfg_stat.write({ ie_dma_err: 1 });
      await start(0, 100);
      await finish(text);
      expect([await flags(), await regs.dma_len.read(), await regs.dma_dest.read()]).toEqual([0x30, 0, 4]);
      expect([transfers.length, dut.intxso.get()]).toEqual([2, 1]);
      await regs.cfg_stat.write({ ie_dma_err: 1 });
      expect([await flags(), dut.intxso.get()]).toEqual([0, 0]);
    },
    { memory: { answer: (address) => (address === 4 ? "err" : "ack") } },
  ));

test("the reset command cuts a DMA write short, and the next clock may bring new data", () =>
  withBench(
    async ({ bus, dut, clk, feed, finish, start, memory }) => {
      await start(0, 100);
      await feed(seededRandom(1).bytes(200));
      await clk.until(dut.macycxso);
      await bus.cycle([
        { address: 28, data: 1 },
        { address: 0, data: 0x0403_0201 },
      ]);
      expect(dut.macycxso.get()).toBe(0);
      await start(0x100, 100);
      await finish([]);
      expect(memory.bytes.dump(0x100, 8)).toEqual(bytesOf("10 01 02 03 04 00 00 00"));
    },
    { waive: ["abort"], memory: { answer: (address) => (address === 0 ? "none" : "ack") } },
  ));

test.each([0, 1, 2, 3])("the reset command leaves nothing in a full pipeline, %i clocks on", (clocks) =>
  withBench(async ({ regs, clk, feed, finish }) => {
    await feed(seededRandom(1).bytes(100));
    await clk.tick(1 + clocks);
    await regs.command.write({ reset: 1 });
    await finish([]);
    expect(await regs.fifo_len.fields()).toEqual({ input: 0, output: 3 });
  }),
);

test("with bundles it works at any base, and repeats a write after rty", () =>
  simulate(lzrw1Wishbone, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "10ns" });
    const memory = wishboneMemory(sim, clk, dut.master, { retries: 0.5 });
    const seen = wishboneMonitor(sim, clk, dut.master);
    const driver = lzrw1Driver(wishboneMaster(sim, clk, dut.slave), { base: 0x8000_0020 });
    const data = seededRandom(1).bytes(200);
    expect(memory.bytes.dump(0, await driver.compress(data, 0))).toEqual(lzrw1Encode(data));
    expect(seen.rty).toBeGreaterThan(0);
    expect(seen.cycles).toBe(seen.ack + seen.rty);
    for (const [cyc, stb] of [
      [1, 0],
      [0, 1],
    ]) {
      dut.slave.cyc.set(cyc);
      dut.slave.stb.set(stb);
      await clk.tick();
      expect([dut.slave.ack.get(), dut.slave.err.get()]).toEqual([0, 0]);
    }
  }));

test("the doc page has the register table", () => {
  const squeeze = (markdown) => markdown.replaceAll(/[ -]+/g, "");
  const page = readFileSync(new URL("../../docs/cores/lzrw1.md", import.meta.url), "utf8");
  expect(squeeze(page)).toContain(squeeze(registerMarkdown(lzrw1Registers)));
});

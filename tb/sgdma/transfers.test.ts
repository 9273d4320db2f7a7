import { expect, test } from "vitest";
import { sgdmaWithMemories } from "../../rtl/sgdma/index.ts";
import { simulate } from "../../sim/index.ts";
import { seededRandom, wishboneMaster, wishboneMemory, wishboneMonitor } from "../models/index.ts";
import { setups, valuesOf, withRig } from "./fixtures/rig.ts";
import { sgdmaDriver } from "./index.ts";

test("whole words burst at one a clock, and narrower ones are classic cycles", () =>
  withRig(setups.usual, async ({ end, load, run }) => {
    const [linear, constant, narrow] = [end("a"), end("b", { mode: "constant", width: 8 }), end("a", { width: 16 })];
    const packet = { bus: "pb" };
    await load(0, [
      { from: linear, to: packet, size: 16 },
      { from: constant, to: packet, size: 4 },
      { from: narrow, to: packet, size: 8 },
    ]);
    await run(0);
    expect([linear, constant, narrow].map(({ beats }) => beats.map(({ cti }) => cti))).toEqual([
      [2, 2, 2, 7],
      [1, 1, 1, 7],
      [0, 0, 0, 0],
    ]);
    expect(linear.beats[3].clock - linear.beats[0].clock).toBe(3);
  }));

test("the cycle costs in the manual", () =>
  withRig(setups.usual, async ({ end, load, dma, ended }) => {
    async function clocks(to, size, burst) {
      await load(0, [{ from: end("a"), to: to === "pb" ? { bus: to } : end(to), size, burst }]);
      await dma.start(0);
      return ended(0);
    }
    const costs = [];
    for (const to of ["b", "pb", "a"]) {
      const [short, long, twice] = [await clocks(to, 64, 64), await clocks(to, 128, 128), await clocks(to, 128, 64)];
      costs.push({ to, perWord: (long - short) / 16, perBurst: twice - long });
    }
    // A turn: 3 clocks to begin, 6 to fetch, 1 to start and 3 to end, beside the time on the ports.
    const turn = 13;
    // Each port takes a clock to drive its first beat. A slave or a RAM answers one later, and the first write is alone.
    const [read, write, packetWrite] = [2, 4, 2];
    expect(costs).toEqual([
      { to: "b", perWord: 1, perBurst: turn + read + write },
      { to: "pb", perWord: 1, perBurst: turn + read + packetWrite },
      { to: "a", perWord: 2, perBurst: 2 * (turn + read) + packetWrite + write },
    ]);
  }));

test("an address wraps within its 64 KiB, and the burst ends there", () =>
  withRig(setups.usual, async ({ end, load, run, dma }) => {
    const from = end("a");
    await load(0, [{ from, to: end("b"), size: 16 }]);
    await dma.descriptor(0).src_addr.write(0x5_fff8);
    await run(0);
    expect(from.beats.map(({ address }) => address)).toEqual([0x5_fff8, 0x5_fffc, 0x5_0000, 0x5_0004]);
  }));

test("built-in settings replace the fields of a descriptor", () => {
  const source = { bus: "b", width: 8, address: 0x4200 };
  const destination = { bus: "a", width: 16, address: 0x7700 };
  const fixed = { source, destination, lock: true, autoRetry: true, retryThreshold: 2 };
  return withRig({ channels: 1, descriptors: 1, fixed }, async ({ end, load, run }) => {
    const from = end("b", source);
    const to = end("a", { ...destination, answer: (beat) => (beat === 3 ? "retry" : undefined) });
    await load(0, [{ from: { bus: "pb" }, to: { bus: "b" }, size: 8, split: true }]);
    expect(await run(0)).toMatchObject({ errors: 8, rtrycnt: 3 });
    expect([valuesOf(to), to.beats[0].address, from.beats[0].address]).toEqual([from.data.slice(0, 6), 0x7700, 0x4200]);
    expect(to.beats[0].tags.lock).toBe(1);
  });
});

test("with its own memories, it moves the longest transfer between buses of two widths, and back", () => {
  const options = { channels: 1, widthA: 64, widthB: 128, bigEndian: true, descriptors: 4, packetBuffer: 65_536 };
  return simulate(sgdmaWithMemories(options), async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "10ns" });
    // Two retries late in a long burst, so that the high bits of its counts must be kept between turns.
    const refused = new Set([0x1_7f00, 0x1_8800]);
    const answer = (address) => (refused.delete(address) ? "rty" : undefined);
    const [a, b] = dut.masters.map((bus) => wishboneMemory(sim, clk, bus, { bigEndian: true, answer }));
    const monitors = dut.masters.map((bus) => wishboneMonitor(sim, clk, bus));
    const dma = sgdmaDriver(wishboneMaster(sim, clk, dut.slave), options, 0x8000_0000);
    const data = Buffer.from(seededRandom(1).bytes(65_535));
    a.bytes.load(0xffff_0000, data);
    const onB = { bus: "b", address: 0x1_0000 };
    await dma.writeChain(0, [
      { from: { bus: "a", address: 0xffff_0000 }, to: onB, size: data.length, burst: 0x9000, retries: 2 },
      { from: onB, to: { bus: "b", address: 0 }, size: data.length, last: true, continues: true },
      { from: onB, to: { bus: "a", address: 0 }, size: 64, burst: 16, lock: true },
    ]);
    await dma.enable();
    await dma.open(0, { first: 0 });
    await dma.start(0);
    await clk.until(dut.event);
    expect(data.equals(b.bytes.dump(0, data.length))).toBe(true);
    expect([b.bytes.get(data.length), monitors[0].ack, monitors[1].rty]).toEqual([0, 8192, 2]);

    dut.eod.set(0b10);
    await dma.start(0);
    await clk.until(dut.masters[0].lock);
    await clk.until(dut.event);
    expect([...a.bytes.dump(0, 17)]).toEqual([...data.subarray(0, 16), 0]);
  });
});

import { deepStrictEqual, ok, strictEqual } from "node:assert";
import {
  sgdmaErrors,
  sgdmaWithMemories,
  type SgdmaOptions,
  type SgdmaWithMemoriesPorts,
} from "../../rtl/sgdma/index.ts";
import { simulate, type Testbench, type VcdOptions } from "../../sim/index.ts";
import type { DemoContext } from "../core.ts";
import { seededRandom, wishboneMaster, wishboneMemory, wishboneMonitor } from "../models/index.ts";
import { sgdmaDriver, type SgdmaDescriptor } from "./driver.ts";

const setup: SgdmaOptions = { channels: 2, widthB: 8, arbiter: "weighted", descriptors: 16, packetBuffer: 256 };

const pieces = ["Scattered on a 32-bit bus, ", "gathered on one of 8 bits, ", "in three descriptors."];
const [gathered, original, copy, unmapped] = [0x100, 0x4000, 0x5000, 0x9000];

const signalsOf = (bus: string): string[] =>
  ["cyc", "stb", "we", "lock", "cti", "adr", "dat_w", "dat_r", "ack", "rty", "err"].map((name) => `${bus}_${name}`);

export const waves: Omit<VcdOptions, "path"> = {
  show: {
    channels: [
      "clk",
      "core.control.channel0.state",
      "core.control.channel1.state",
      "dma_req",
      "dma_ack",
      "event",
      "error",
    ],
    engine: ["actchan", "core.engine.state", "core.engine.index", "core.engine.report_outcome"],
    "bus A": signalsOf("masters_0"),
    "bus B": signalsOf("masters_1"),
    "packet buffer": ["core.pb"],
  },
  radix: { masters_1_dat_w: "ascii", dma_req: "binary", dma_ack: "binary", event: "binary", error: "binary" },
};

const story =
  (tell: DemoContext["tell"]): Testbench<SgdmaWithMemoriesPorts> =>
  async (sim, dut) => {
    const clk = sim.clock(dut.clk, { frequency: "100MHz" });
    const [busA, busB] = dut.masters;
    const a = wishboneMemory(sim, clk, busA, { answer: (address) => (address >= unmapped ? "err" : undefined) });
    const b = wishboneMemory(sim, clk, busB, { seed: 2, waits: [0, 1], retries: 0.05 });
    const [, onB] = [busA, busB, dut.slave].map((bus) => wishboneMonitor(sim, clk, bus));
    const dma = sgdmaDriver(wishboneMaster(sim, clk, dut.slave), setup);
    dut.rst.set(1);
    await clk.tick(2);
    dut.rst.set(0);

    const text = pieces.join("");
    const chain = pieces.map((piece, place): SgdmaDescriptor => {
      const address = 0x1000 * (place + 1);
      a.bytes.load(address, Buffer.from(piece));
      const to = { bus: "b", address: gathered + text.indexOf(piece) } as const;
      return { from: { bus: "a", address }, to, size: piece.length, burst: 16, retries: 15 };
    });
    const block = seededRandom(1).bytes(256);
    a.bytes.load(original, block);
    const copyTo = (address: number): SgdmaDescriptor[] => [
      { from: { bus: "a", address: original }, to: { bus: "a", address }, size: block.length, burst: 64 },
    ];
    await dma.writeChain(0, chain);
    await dma.writeChain(8, copyTo(copy));
    await dma.regs.garbiter.write({ share0: 1, share1: 2 });
    await dma.enable();
    await dma.open(0, { first: 0, pin: true });
    await dma.open(1, { first: 8, group: 1 });
    tell("Two channels share a 32-bit bus A and a slow 8-bit bus B, with one turn for channel 0 to two for channel 1.");

    const began = clk.cycles;
    dut.dma_req.set(1);
    await dma.start(1);
    await clk.until(() => dut.event.get() === 0b11);
    const received = Buffer.from(b.bytes.dump(gathered, text.length)).toString();
    strictEqual(received, text);
    ok(onB.rty > 0);
    tell(`Channel 0, asked by its pin, gathered ${pieces.length} pieces through ${onB.rty} retries: "${received}"`);
    deepStrictEqual(a.bytes.dump(copy, block.length), block);
    tell(`Channel 1 copied ${block.length} bytes within bus A, by way of the packet buffer.`);
    tell(`Both were done after ${clk.cycles - began} clocks.`);
    strictEqual(dut.dma_ack.get(), 1);
    dut.dma_req.set(0);

    await dma.writeChain(8, copyTo(unmapped - 8));
    await dma.start(1);
    await clk.until(() => dut.error.get() === 0b10);
    const { status, curdst, curxfercnt } = dma.regs.channel[1];
    const [{ errors }, address, { cnt }] = [await status.fields(), await curdst.read(), await curxfercnt.fields()];
    deepStrictEqual([errors, address, cnt], [sgdmaErrors.bus, unmapped, 8]);
    tell(
      `A copy past the end of memory froze channel 1 with a bus error at 0x${address.toString(16)}, after ${cnt} bytes.`,
    );
  };

export const demo = ({ options, tell }: DemoContext): Promise<void> =>
  simulate(sgdmaWithMemories(setup), options, story(tell));

import fc from "fast-check";
import { expect, test } from "vitest";
import { fabric } from "../../rtl/soc/fabric.ts";
import { simulate } from "../../sim/index.ts";
import { seededRandom, wishboneMaster, wishboneMemory, wishboneMonitor, wishboneProbes } from "../models/index.ts";
import { forAll } from "../property/index.ts";

/** The first and last word of each slave, as the doc page gives them. */
const map = {
  ram: [0, 0x3ffc],
  sdram: [0x1000_0000, 0x107f_fffc],
  pci: [0x8000_0000, 0xbfff_fffc],
  uart: [0xffff_0000, 0xffff_000c],
  sd: [0xffff_1000, 0xffff_10fc],
  dma: [0xffff_2000, 0xffff_27fc],
  encoder: [0xffff_3000, 0xffff_301c],
};

async function start(sim, dut, memoryOptions = () => ({})) {
  const clk = sim.clock(dut.clk, { period: "10ns" });
  const masters = Object.entries(dut.masters).map(([name, pins]) => {
    const pipelined = name === "cpu";
    wishboneMonitor(sim, clk, pins, { pipelined, staysAwake: true });
    // Only the encoder and the bridge can take `rty`.
    return wishboneMaster(sim, clk, pins, {
      pipelined,
      limit: 2000,
      ...(/encoder|pci/.test(name) ? {} : { retries: 0 }),
    });
  });
  const memories = Object.entries(dut.slaves).map(([name, pins]) => [
    name,
    wishboneMemory(sim, clk, pins, memoryOptions(name)),
  ]);
  wishboneMonitor(sim, clk, wishboneProbes(sim, "arbiter.slave"), { staysAwake: true });
  dut.rst.set(1);
  await clk.tick();
  dut.rst.set(0);
  return { clk, masters, memories: Object.fromEntries(memories) };
}

test("every master reaches both ends of every slave, and gets an error beyond them", () =>
  simulate(fabric, async (sim, dut) => {
    const { masters, memories } = await start(sim, dut);
    const random = seededRandom(1);
    for (const master of masters)
      for (const [name, ends] of Object.entries(map)) {
        for (const address of ends) {
          const word = random.below(2 ** 32);
          await master.write(address, word);
          expect([memories[name].getWord(address), await master.read(address)]).toEqual([word, word]);
        }
        expect(await master.cycle([{ address: ends[1] + 4 }])).toMatchObject([{ answer: "err" }]);
      }
  }));

test("bursts of five masters at once arrive whole, however slaves wait and retry", () =>
  forAll(fabric, { seed: fc.nat() }, { runs: 6, randomize: true }, async (sim, dut, { seed }) => {
    const { masters } = await start(sim, dut, (name) => ({ seed, waits: [0, 2], retries: name === "pci" ? 0.4 : 0 }));
    const random = seededRandom(seed);
    const work = async (master, place) => {
      for (let round = 0; round < 4; round++) {
        const address = map[random.pick(["ram", "sdram", "pci", "pci"])][0] + 64 * place;
        const words = Array.from({ length: random.between(1, 8) }, () => random.below(2 ** 32));
        await master.writeBurst(address, words);
        await master.write(address, 0, { sel: 1 });
        words[0] -= words[0] % 256;
        expect(await master.readBurst(address, words.length)).toEqual(words);
      }
    };
    await Promise.all(masters.map(work));
  }));

test.each([0, 1, 2])("master %i gives way while PCI retries it until an inbound write is done", (place) =>
  simulate(fabric, async (sim, dut) => {
    let isDone = false;
    const answer = () => (isDone ? "ack" : "rty");
    const { clk, masters, memories } = await start(sim, dut, (name) => (name === "pci" ? { answer } : {}));
    memories.pci.setWord(map.pci[0], 7);
    const inbound = async () => {
      await clk.tick(100);
      await masters[4].write(map.sdram[0], 1);
      isDone = true;
    };
    expect(await Promise.all([masters[place].read(map.pci[0]), inbound()])).toEqual([7, undefined]);
  }),
);

test("the bus changes hands on a rising edge, and a reset gives it back to STORM", () =>
  simulate(fabric, async (sim, dut) => {
    const { clk, masters } = await start(sim, dut);
    const owner = sim.probe("arbiter.owner");
    const [, changedAt] = await Promise.all([masters[3].write(0, 1), sim.changed(owner).then(() => sim.now)]);
    expect([owner.get(), changedAt % 10_000]).toEqual([3, 5000]);
    await clk.tick(2);
    dut.rst.set(1);
    await clk.tick();
    expect(owner.get()).toBe(0);
  }));

test.each(["sd", "dma", "encoder", "pci"])("the tags of %s reach the slave, and nothing stalls it", (name) =>
  simulate(fabric, async (sim, dut) => {
    const [master, { ram }] = [dut.masters[name], dut.slaves];
    master.cyc.set(1);
    master.stb.set(1);
    await sim.clock(dut.clk, { period: "10ns" }).tick(2);
    for (const tags of [
      { cti: 7, bte: 3, lock: 1 },
      { cti: 0, bte: 0, lock: 0 },
    ]) {
      for (const [tag, value] of Object.entries(tags)) master[tag].set(value);
      expect({ cti: ram.cti.get(), bte: ram.bte.get(), lock: ram.lock.get() }).toEqual(tags);
      expect(master.stall.get()).toBe(0);
    }
  }),
);

import fc from "fast-check";
import { expect, test } from "vitest";
import { pciBusPorts } from "../../../rtl/pci/ports.ts";
import { defineModule, input, simulate } from "../../../sim/index.ts";
import { arb, forAll } from "../../property/index.ts";
import { pciArbiter, pciBus, pciMaster, pciTarget } from "./index.ts";

const backplane = defineModule("backplane", { clk: input(1), pci: pciBusPorts() }, () => {});
const busOf = (sim, dut, options) => pciBus(sim, sim.clock(dut.clk, { period: "30ns" }), dut.pci, options);
const memory = { base: 0x1000, size: 0x1000 };

const cases = {
  seed: arb.seed(),
  decode: fc.constantFrom("fast", "medium", "slow", "subtractive"),
  most: fc.constantFrom(0, 2, 7),
  data: arb.list(arb.bits(32), { minLength: 1, maxLength: 12 }),
};

test("two masters and a moody target keep every rule, and their data", () =>
  forAll(backplane, cases, { runs: 30 }, async (sim, dut, { seed, decode, most, data }) => {
    const bus = busOf(sim, dut);
    pciArbiter(bus, { seed, withdrawals: 0.05, parks: seed % 2 === 0 });
    const target = pciTarget(bus, { memory, seed, decode, waits: [0, most], retries: 0.3, disconnects: 0.2 });
    const run = async (address) => {
      const master = pciMaster(bus, { name: `master ${address}`, seed, waits: [0, most], latencyTimer: 4 });
      await master.write(address, data);
      expect(await master.readBurst(address, data.length)).toEqual(data);
      expect(data.map((_, n) => target.memory.getWord(address + 4 * n))).toEqual(data);
      expect((await master.attempt({ command: "memory_read", address: 0, count: 3 })).ending).toBe("master-abort");
    };
    await Promise.all([run(0x1000), run(0x1800)]);
    bus.finish();
  }));

test("the target disconnects at the end of its range, and aborts bad I/O", () =>
  simulate(backplane, async (sim, dut) => {
    const bus = busOf(sim, dut);
    pciArbiter(bus);
    const [master, target] = [pciMaster(bus, { retries: 1 }), pciTarget(bus, { memory, io: memory })];
    const write = { command: "memory_write", address: 0x1ff8, data: [1, 2, 3] };
    expect(await master.transfer(write)).toEqual({ ending: "master-abort", data: [1, 2] });
    await expect(master.read(0x1001, { command: "io_read" })).rejects.toThrow("ended with target-abort");
    target.plan({ stopBefore: 0 }, { stopBefore: 0 });
    await expect(master.read(0x1000)).rejects.toThrow("ended with Retry 2 times");
  }));

test("bad options and requests are refused", () =>
  simulate(backplane, async (sim, dut) => {
    expect(() => busOf(sim, dut, { waive: [32] })).toThrow("from 1 to 31");
    expect(() => pciBus(sim, dut.clk, { ...dut.pci, par: undefined })).toThrow("need par");
    const bus = pciBus(sim, dut.clk, dut.pci);
    const master = pciMaster(bus);
    await expect(master.read(0)).rejects.toThrow("needs a pciArbiter");
    pciArbiter(bus);
    expect(() => pciArbiter(bus)).toThrow("already");
    expect(() => pciMaster(bus, { waits: 8 })).toThrow("from 0 to 7");
    expect(() => pciTarget(bus, { decode: "quick" })).toThrow("decode must be");
    expect(() => pciTarget(bus, { device: 21 })).toThrow("from 0 to 20");
    await expect(master.read(-4)).rejects.toThrow("cannot carry -4");
    await expect(master.read(0, { command: "read" })).rejects.toThrow("not a PCI command");
    await expect(master.read(0, { command: "io_write" })).rejects.toThrow("needs data");
    await expect(master.write(0, [])).rejects.toThrow("a word or more");
    await expect(master.write(0, [1, 2], { enables: [1] })).rejects.toThrow("enables must be");
  }));

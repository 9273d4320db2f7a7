// The wiring between the parts, along the paths that the firmware does not take.
import { expect, test } from "vitest";
import { simulate } from "../../sim/index.ts";
import { seededRandom } from "../models/index.ts";
import { sdDriver } from "../sd/index.ts";
import { startBoard } from "./board.ts";
import { openToPci, system } from "./fixtures/open-to-pci.ts";

test.each([
  ["the boot RAM", 0, 0x2aa0],
  ["the SDRAM", 0x1070_0000, 0xa_aaa0],
])("a master on PCI writes bursts and single bytes to %s", (_name, address, offset) =>
  simulate(system, async (sim, dut) => {
    const { clk, bus } = await openToPci(sim, dut, address);
    // The SDRAM's power-up is longer than a master's patience.
    await clk.tick(address === 0 ? 0 : 5000);
    const words = [0, 0xffff_ffff, 0x1234_5678, 0xedcb_a987];
    await bus.write(0x4000_0000 + offset, words);
    expect(await bus.readBurst(0x4000_0000 + offset, 4)).toEqual(words);
    for (const lane of [0, 1, 2, 3])
      await bus.write(0x4000_0000 + offset + 4 * lane, 0xa5a5_a5a5, { enables: 1 << lane });
    expect(await bus.readBurst(0x4000_0000 + offset, 4)).toEqual([0xa5, 0xffff_a5ff, 0x12a5_5678, 0xa5cb_a987]);
  }),
);

test("the SD controller moves odd blocks between the card, RAM and PCI, and its lines reach STORM", () =>
  simulate(system, async (sim, dut) => {
    const { clk, bus, card, target } = await openToPci(sim, dut, 0xfff0_0000);
    const pins = { int_cmd: sim.probe("card.int_cmd"), int_data: sim.probe("card.int_data"), sd_clk_o_pad: dut.sd.clk };
    // PCI posts writes, and a read waits for them.
    const write = async (address, word) => void (await bus.write(address, word), await bus.read(address));
    const driver = sdDriver(sim, clk, { read: (address) => bus.read(address), write }, pins, {
      base: 0x400f_1000,
      limit: 20_000,
    });
    await driver.initialise();
    await driver.setBlockSize(32);
    const data = Buffer.from(seededRandom(4).bytes(32));
    sim.memory("ram.words").load(
      Array.from({ length: 8 }, (_, word) => data.readUInt32LE(4 * word)),
      0x400,
    );
    await driver.write({ from: 0, buffer: 0x1000 });
    expect([...card.storage.read(0, 32)]).toEqual([...data]);
    for (const buffer of [0x8000_0101, 0x8000_0203]) {
      target.memory.bytes.load(buffer - 3, new Uint8Array(38).fill(0xee));
      await driver.read({ from: 0, buffer });
      await clk.tick(200);
      expect([...target.memory.bytes.dump(buffer - 3, 38)]).toEqual([0xee, 0xee, 0xee, ...data, 0xee, 0xee, 0xee]);
    }
    expect(dut.status.get() & 4).toBe(0);
    await driver.read({ from: 0, buffer: 0x2000_0000 });
    await clk.tick(100);
    expect(dut.status.get() & 6).toBe(6);
  }));

const onTheBus = ["cpu", "ram", "sdram", "serial", "serial.transmitter", "serial.receiver", "card", "dma", "encoder"];
const inTheFabric = ["arbiter", "decoder", "cpu_adapter", "cpu_repeater", "sd_repeater", "dma_repeater"];

test("every part gets the clock of its domain, and a reset that ends on that clock's rising edge", () =>
  simulate(system, async (sim, dut) => {
    await startBoard(sim, dut, { card: {} });
    const parts = [...onTheBus, ...inTheFabric.map((name) => `fabric.${name}`)];
    const domains = [
      [dut.clk, [...parts.map((part) => `${part}.clk`), "card.controller.wb_clk_i", "bridge.wb_clk_i"]],
      [dut.sdram_clk, ["sdram.controller.sdram_clk"]],
      [dut.sd_base_clk, ["card.controller.sd_clk_i_pad"]],
    ];
    const resets = [...parts.map((part) => `${part}.rst`), "card.controller.wb_rst_i", "bridge.wb_rst_i"];
    const clockAtEnd = (path, clock) => sim.falling(sim.probe(path)).then(() => clock.get());
    const ends = [...resets.map((path) => clockAtEnd(path, dut.clk)), clockAtEnd("sdram.reset.rst_out", dut.sdram_clk)];
    expect(await Promise.race([Promise.all(ends), sim.wait("1us")])).toEqual(ends.map(() => 1));
    for (let look = 0; look < 12; look++) {
      await sim.wait("3ns");
      for (const [clock, paths] of domains)
        expect(paths.filter((path) => sim.probe(path).get() !== clock.get())).toEqual([]);
    }
  }));

import { expect, test } from "vitest";
import { cardPort } from "../../rtl/soc/card-port.ts";
import { socUartRegisters } from "../../rtl/soc/index.ts";
import { sdramPort } from "../../rtl/soc/sdram-port.ts";
import { uart } from "../../rtl/soc/uart.ts";
import { simulate } from "../../sim/index.ts";
import { registerAccess, seededRandom, uartDriver, uartListener } from "../models/index.ts";
import { wishboneMaster, wishboneMemory, wishboneMonitor } from "../models/index.ts";
import { sdCard, sdDriver } from "../sd/index.ts";
import { sdramModel } from "../sdram/index.ts";

async function reset(dut, clk) {
  dut.rst.set(1);
  await clk.tick(2);
  dut.rst.set(0);
}

test("the UART sends and receives each bit, drops a bad frame, and is cleared by a reset", () =>
  simulate(uart, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: 1000 });
    const regs = registerAccess(socUartRegisters, wishboneMaster(sim, clk, dut.wb));
    wishboneMonitor(sim, clk, dut.wb);
    const line = { bitTime: 8000 };
    const [driver, listener] = [uartDriver(sim, dut.rx, line), uartListener(sim, dut.tx, line)];
    await regs.divider.write(7);
    for (const byte of [0xa5, 0x5a]) {
      await regs.send.write(byte);
      expect(await regs.status.fields()).toEqual({ busy: 1, ready: 0 });
      await driver.send([byte ^ 0xff]);
      await clk.tick(8);
      expect([await regs.status.read(), await regs.received.read(), dut.irq.get()]).toEqual([2, byte ^ 0xff, 1]);
      await regs.status.write({ ready: 1 });
    }
    expect(listener.values).toEqual([0xa5, 0x5a]);
    await driver.send([0], { badStop: true });
    await clk.tick(8);
    expect([await regs.received.read(), dut.irq.get()]).toEqual([0xa5, 0]);
    await regs.divider.write(0x8000);
    const slow = { bitTime: 1000 * 0x8001 };
    await uartDriver(sim, dut.rx, slow).send([0x96]);
    expect([await regs.received.read(), dut.irq.get()]).toEqual([0x96, 1]);
    await reset(dut, clk);
    expect([await regs.status.read(), await regs.divider.read()]).toEqual([0, 416]);
  }));

test.each([0x5555, 0xaaaa])("with the divider at %i, a write of one byte sends a frame of exact length", (divider) =>
  simulate(uart, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: 1000 });
    const bus = wishboneMaster(sim, clk, dut.wb);
    await registerAccess(socUartRegisters, bus).divider.write(divider);
    const [, fellAt] = await Promise.all([bus.write(0, 0, { sel: 1 }), sim.falling(dut.tx).then(() => sim.now)]);
    await sim.rising(dut.tx);
    // The start bit and eight zeros, each of which ends as the clock rises.
    expect(sim.now % 1000).toBe(500);
    expect(sim.now - fellAt).toBe(9 * 1000 * (divider + 1));
  }),
);

test("the card's bytes lie in memory in little-endian order, and a bus error is flagged until a reset", () =>
  simulate(cardPort, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "20ns" });
    sim.clock(dut.base_clk, { period: "21ns" });
    const { bytes } = wishboneMemory(sim, clk, dut.master, { answer: (address) => (address < 64 ? "err" : "ack") });
    wishboneMonitor(sim, clk, dut.master);
    const card = sdCard(sim, dut.card);
    const pins = { int_cmd: dut.int_cmd, int_data: dut.int_data, sd_clk_o_pad: dut.card.clk };
    const driver = sdDriver(sim, clk, wishboneMaster(sim, clk, dut.slave), pins, { limit: 5000 });
    await reset(dut, clk);
    await driver.initialise();
    await driver.setBlockSize(32);
    const data = seededRandom(2).bytes(32);
    for (const buffer of [0x5555_5555, 0xaaaa_aaab]) {
      bytes.load(buffer - 1, [0xee, ...data, 0xee]);
      await driver.write({ from: 0, buffer });
      expect(card.storage.read(0, 32)).toEqual(data);
      bytes.load(buffer, new Uint8Array(32));
      await driver.read({ from: 0, buffer });
      expect([...bytes.dump(buffer - 1, 34)]).toEqual([0xee, ...data, 0xee]);
      data.reverse();
    }
    expect(dut.fault.get()).toBe(0);
    await driver.read({ from: 0, buffer: 0 });
    expect(dut.fault.get()).toBe(1);
    await reset(dut, clk);
    expect([dut.fault.get(), dut.int_data.get(), await driver.regs.timeout.read()]).toEqual([0, 0, 0]);
  }));

test("the SDRAM gets its 100 µs after each reset, and every address bit and byte lane reaches it", () =>
  simulate(sdramPort, async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "83ns" });
    const chip = sdramModel(sim, sim.clock(dut.sdram_clk, { period: "10ns" }), dut.sdr);
    const bus = wishboneMaster(sim, clk, dut.wb, { limit: 1300 });
    await reset(dut, clk);
    const random = seededRandom(3);
    const addresses = [0, ...Array.from({ length: 21 }, (_, bit) => 4 << bit)];
    for (const [place, address] of addresses.entries()) {
      const [data, lane] = [Buffer.from(random.bytes(4)), place % 4];
      await bus.write(0x1000_0000 + address, data.readUInt32LE());
      await bus.write(0x1000_0000 + address, 0xffff_ffff, { sel: 1 << lane });
      data[lane] = 0xff;
      expect(await bus.read(0x1000_0000 + address)).toBe(data.readUInt32LE());
      expect([...chip.bytes.dump(address, 4)]).toEqual([...data]);
    }
    expect(chip.counts["LOAD MODE"]).toBe(1);
    await reset(dut, clk);
    await sim.wait("20us");
    expect(chip.counts["LOAD MODE"]).toBe(1);
  }));

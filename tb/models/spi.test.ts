import { expect, test } from "vitest";
import { spiMaster } from "../../rtl/lib/buses.ts";
import { defineModule, input, instance, simulate } from "../../sim/index.ts";
import { spiDevice, spiEeprom } from "./index.ts";

const withSelect = (engine) =>
  defineModule("board", { ...engine.ports, cs: input(2) }, ({ cs: _cs, ...io }) => void instance("spi", engine, io));
const [board, lateBoard] = [false, true].map((sampleLate) => withSelect(spiMaster({ width: 32, sampleLate })));

function setUp(sim, dut, { mode = 0, bits = 8, lsbFirst = false }) {
  const clk = sim.clock(dut.clk, { period: "10ns" });
  dut.cs.set(3);
  dut.cpol.set(mode >> 1);
  dut.cpha.set(mode & 1);
  dut.lsb_first.set(lsbFirst);
  dut.last_bit.set(bits - 1);
  dut.divider.set(1);
  const transfer = async (...words) => {
    const answers = [];
    dut.cs.set(1);
    for (const word of words) {
      dut.tx_data.set(word);
      dut.start.set(1);
      await clk.tick();
      dut.start.set(0);
      await clk.until(dut.done);
      answers.push(dut.rx_data.get());
    }
    dut.cs.set(3);
    return answers;
  };
  return { clk, transfer, pins: { ...dut, csBit: 1 } };
}

test.each([
  [0, "0011001100110"],
  [1, "1100110011000"],
  [2, "1100110011001"],
  [3, "0011001100111"],
])("mode %i draws its clock", (mode, sck) =>
  simulate(board, { engine: "reference" }, async (sim, dut) => {
    const { clk, transfer } = setUp(sim, dut, { mode, bits: 3 });
    sim.fork(() => transfer(0b100));
    const seen = { sck: "", mosi: "" };
    while (seen.sck.length < 13) {
      await clk.tick();
      seen.sck += dut.sck.bits();
      seen.mosi += dut.mosi.bits();
    }
    expect(seen).toEqual({ sck, mosi: "1111000000001" });
  }),
);

test.each([0, 1, 2, 3])("in mode %i the master and a device exchange words of any size and order", async (mode) => {
  for (const [module, bits, lsbFirst] of [
    [board, 1, false],
    [board, 13, true],
    [board, 32, false],
    [lateBoard, 8, false],
  ]) {
    await simulate(module, async (sim, dut) => {
      const format = { mode, bits, lsbFirst };
      const { transfer, pins } = setUp(sim, dut, format);
      const [first, a, b] = [0x9abcdef1, 0x80000c52, 0x12345677].map((word) => word % 2 ** bits);
      const heard = [];
      spiDevice(sim, pins, { select: () => first, exchange: (word) => heard[heard.push(word) - 1] }, format);
      expect([await transfer(a, b), heard]).toEqual([
        [first, a],
        [a, b],
      ]);
    });
  }
});

test.each([
  [2, 0],
  [3, 3],
])("an EEPROM with %i address bytes, in mode %i", (addressBytes, mode) =>
  simulate(board, async (sim, dut) => {
    const { transfer, pins } = setUp(sim, dut, { mode });
    const { bytes } = spiEeprom(sim, pins, {
      addressBytes,
      size: 1024,
      pageSize: 16,
      writeTime: "5us",
      contents: [7, 8],
    });
    const at = (address) => [0, address >> 8, address & 255].slice(-addressBytes);
    const status = async () => (await transfer(5, 0))[1];
    const enabled = async (...command) => {
      await transfer(6);
      await transfer(...command);
    };
    expect((await transfer(3, ...at(1023), 0, 0, 0)).slice(-3)).toEqual([0xff, 7, 8]);
    await transfer(2, ...at(0), 1);
    await transfer(6);
    expect([bytes[0], await status()]).toEqual([7, 2]);
    await transfer(4);
    expect(await status()).toBe(0);

    await enabled(2, ...at(0x10f), 1, 2);
    expect([await status(), (await transfer(3, ...at(0), 0)).at(-1)]).toEqual([3, 0xff]);
    await sim.wait("5us");
    expect([await status(), bytes[0x10f], bytes[0x100], bytes[0x110]]).toEqual([0, 1, 2, 0xff]);

    await enabled(1, 0x04);
    await sim.wait("5us");
    await enabled(2, ...at(0x300), 9);
    expect(bytes[0x300]).toBe(0xff);
  }),
);

import { describe, expect, test } from "vitest";
import { wishbone } from "../../../rtl/lib/buses.ts";
import { connect, defineModule, flip, input, simulate } from "../../../sim/index.ts";
import { wishboneMaster, wishboneMemory, wishboneMonitor } from "../index.ts";
import { traffic } from "./fixtures/traffic.ts";

const cable = (dataWidth) =>
  defineModule(
    "cable",
    { clk: input(1), master: flip(wishbone({ dataWidth })), slave: wishbone({ dataWidth }) },
    (io) => connect(io.master, io.slave),
  );
const cables = { 8: cable(8), 32: cable(32), 128: cable(128) };

describe.each([false, true])("pipelined: %s", (pipelined) => {
  const joined = ({ width = 32, ...given }, body) =>
    simulate(cables[width], (sim, dut) => {
      const clk = sim.clock(dut.clk, { period: "10ns" });
      const dialect = { pipelined, wordAddressed: given.wordAddressed };
      return body({
        clk,
        dut,
        bus: wishboneMaster(sim, clk, dut.master, { ...dialect, ...given.master }),
        memory: wishboneMemory(sim, clk, dut.slave, { ...dialect, ...given.memory }),
        counts: wishboneMonitor(sim, clk, dut.slave, { ...dialect, ...given.monitor }),
      });
    });

  test.each([8, 32, 128])("%i bits of traffic survive waits, stalls, pauses and retries", (width) =>
    joined(
      {
        width,
        master: { pauses: 0.3 },
        memory: { seed: width, waits: [0, 2], stalls: pipelined ? 0.3 : 0, retries: 0.1 },
      },
      async ({ bus, counts }) => {
        await traffic(bus, { seed: width, lanes: width / 8, base: 0xffff0000, cycles: 60 });
        expect(counts.rty).toBeGreaterThan(5);
      },
    ),
  );

  test("a burst moves a word a clock, waits add to each, and sleep costs no clock", async () => {
    const clocks = (waits, idle) =>
      joined({ memory: { waits } }, async ({ bus, clk }) => {
        await clk.tick(idle);
        await bus.readBurst(0, 8);
        return clk.cycles - idle;
      });
    expect([await clocks(0, 0), await clocks(0, 100), await clocks(2, 0)]).toEqual([9, 9, 25]);
  });

  test.each([
    [false, [0x44, 0x33, 0xbb, 0x11]],
    [true, [0x11, 0xbb, 0x33, 0x44]],
  ])("bigEndian: %s", (bigEndian, bytes) =>
    joined({ memory: { bigEndian }, wordAddressed: true }, async ({ bus, memory, dut, counts }) => {
      await Promise.all([bus.write(0x1000, 0x11223344), bus.write(0x1000, 0xaabbccdd, { sel: 4 })]);
      expect([[...memory.bytes.dump(0x1000, 4)], dut.slave.adr.get(), counts.cycles]).toEqual([bytes, 0x400, 2]);
      memory.bytes.load(0x1ffe, [9, 9, 1, 0, 0, 1]);
      expect(await bus.read(0x2000)).toBe(0x01000001);
      await expect(bus.read(2)).rejects.toThrow("cannot carry the byte address 0x2");
    }),
  );

  test("errors, endless retries and silence are reported, and leave the bus usable", () => {
    const answer = (address) => ({ 8: "err", 0x20: "rty", 0x30: "none" })[address];
    return joined(
      { memory: { answer }, master: { retries: 3, limit: 20 }, monitor: { waive: ["abort"] } },
      async ({ bus, counts }) => {
        await expect(bus.writeBurst(0, [1, 2, 3, 4])).rejects.toThrow(
          "the write at 0x8 on cable.master_cyc ended with err",
        );
        await expect(bus.read(0x20)).rejects.toThrow("rty after 3 retries");
        await expect(bus.read(0x30)).rejects.toThrow("no answer for 20 clocks");
        expect(await bus.cycle([{ address: 4 }, { address: 12 }, { address: 8 }, { address: 0 }])).toEqual([
          { answer: "ack", data: 2 },
          { answer: "ack", data: 0 },
          { answer: "err", data: 0 },
        ]);
        expect(counts).toMatchObject({ err: 2, rty: 4 });
      },
    );
  });

  test("a seed fixes which transfers fail", async () => {
    const answers = (seed) =>
      joined({ memory: { seed, errors: 0.5 } }, async ({ bus }) =>
        (await Promise.all(Array.from({ length: 24 }, () => bus.cycle([{ address: 0 }])))).map(([one]) => one.answer),
      );
    expect(await answers(1)).toEqual(await answers(1));
    expect(await answers(1)).not.toEqual(await answers(2));
  });
});

test("the models work with the needed pins alone, and say when an option lacks one", () =>
  simulate(cables[32], async (sim, dut) => {
    const clk = sim.clock(dut.clk, { period: "10ns" });
    const least = ({ cyc, stb, adr, ack, dat_r }) => ({ cyc, stb, adr, ack, dat_r });
    expect(() => wishboneMemory(sim, clk, least(dut.slave), { retries: 0.1 })).toThrow("needs the pin rty");
    expect(() => wishboneMemory(sim, clk, dut.slave, { errors: 5 })).toThrow("errors must be a probability");
    expect(() => wishboneMonitor(sim, clk, { cyc: dut.slave.cyc })).toThrow("need stb");
    wishboneMemory(sim, clk, least(dut.slave)).setWord(4, 77);
    const bus = wishboneMaster(sim, clk, least(dut.master));
    expect(await bus.readBurst(0, 2)).toEqual([0, 77]);
    await expect(bus.write(0, 1)).rejects.toThrow("needs the pins we and dat_w");
  }));
